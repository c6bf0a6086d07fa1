// Package tourmaline is the front door: [Solve] goes from points to a tour, and [Generate] from a board's name to its
// build folder. The packages below it have the parts; docs/architecture.md maps them.
package tourmaline

// InputError is a refusal of what the caller asked for, as opposed to a failure on the way.
type InputError struct{ Err error }

func (e InputError) Error() string { return e.Err.Error() }
func (e InputError) Unwrap() error { return e.Err }
