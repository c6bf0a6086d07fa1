package cli

import "fmt"

// The exit codes.
const (
	ExitOK       = 0
	ExitFailure  = 1
	ExitBadInput = 2
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// BadInput marks an error as caused by the command line or an input file. It returns nil for nil.
func BadInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// BadInputf is BadInput of fmt.Errorf.
func BadInputf(format string, args ...any) error { return BadInput(fmt.Errorf(format, args...)) }
