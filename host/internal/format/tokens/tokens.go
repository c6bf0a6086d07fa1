// Package tokens walks XML and JSON as streams and within limits, so that memory follows what a reader keeps.
package tokens

import (
	"cmp"
	"errors"
	"fmt"
	"io"
)

// Limits on a file.
const (
	MaxDepth = 64
	MaxBytes = 4 << 20 // in one tag, text or value
)

var errTooDeep = fmt.Errorf("the file is past the limit of %d levels of nesting", MaxDepth)

// ration keeps a decoder from gathering one huge token. Its user calls renew after each.
type ration struct {
	io.Reader
	most, taken int
}

func (r *ration) renew() { r.taken = 0 }

func (r *ration) errTooLong() error {
	return fmt.Errorf("a tag, text or value is past the limit of %d MiB", r.most>>20)
}

func (r *ration) Read(p []byte) (int, error) {
	if r.taken > r.most {
		return 0, r.errTooLong()
	}
	n, err := r.Reader.Read(p[:min(len(p), 64<<10)])
	r.taken += n
	return n, err
}

// brokeOff words the end of a file that has more to come.
func brokeOff(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = nil
	}
	return cmp.Or(err, errors.New("the file breaks off"))
}
