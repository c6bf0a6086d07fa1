//go:build !unix

package virtual

import (
	"errors"
	"os"
)

// Terminal is a pseudo-terminal, which this system does not have.
type Terminal struct{ *os.File }

// OpenTerminal fails.
func OpenTerminal() (*Terminal, error) {
	return nil, errors.New("the virtual board needs a pseudo-terminal, which only Unix-like systems have")
}
