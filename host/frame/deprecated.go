// Package frame has moved to protocol/frame.
//
// Deprecated: Import github.com/tourmaline-hdl/tourmaline/protocol/frame.
package frame

import (
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

// These stand for their namesakes in protocol/frame.
type (
	Decoder     = frame.Decoder
	Description = frame.Description
	Frame       = frame.Frame
	Header      = frame.Header
	Kind        = frame.Kind
)

// These stand for their namesakes in protocol/frame.
const (
	Version          = frame.Version
	DescriptionWords = frame.DescriptionWords
	Start            = frame.Start
	Escape           = frame.Escape
	End              = frame.End
	EscapeMask       = frame.EscapeMask
	Identify         = frame.Identify
	Solve            = frame.Solve
	Identity         = frame.Identity
	Result           = frame.Result
	Receiving        = frame.Receiving
	Solving          = frame.Solving
	Damaged          = frame.Damaged
	Refused          = frame.Refused
	Restarted        = frame.Restarted
)

// These stand for their namesakes in protocol/frame.
var (
	ErrChecksum  = frame.ErrChecksum
	ErrMalformed = frame.ErrMalformed
	ErrTooLong   = frame.ErrTooLong
)

// ParseDescription calls [frame.ParseDescription].
func ParseDescription(words []uint32) (Description, error) { return frame.ParseDescription(words) }
