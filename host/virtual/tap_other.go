//go:build !linux

package virtual

import (
	"errors"
	"os"
)

// TAP is a network device, which is supported only on Linux.
type TAP struct{ *os.File }

// OpenTAP fails.
func OpenTAP(string) (*TAP, error) { return nil, errors.New("a TAP device needs Linux; use --listen") }
