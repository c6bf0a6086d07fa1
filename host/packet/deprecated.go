// Package packet has moved to protocol/packet.
//
// Deprecated: Import github.com/tourmaline-hdl/tourmaline/protocol/packet.
package packet

import (
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// These stand for their namesakes in protocol/packet.
type (
	Status   = packet.Status
	Phase    = packet.Phase
	Response = packet.Response
)

// These stand for their namesakes in protocol/packet.
const (
	Version       = packet.Version
	PaperBit      = packet.PaperBit
	PinEndsBit    = packet.PinEndsBit
	AnchorsBit    = packet.AnchorsBit
	CentroidsBit  = packet.CentroidsBit
	Solved        = packet.Solved
	OverCapacity  = packet.OverCapacity
	NoRefinement  = packet.NoRefinement
	Truncated     = packet.Truncated
	WrongVersion  = packet.WrongVersion
	Load          = packet.Load
	SplitLevels   = packet.SplitLevels
	RefineLevels  = packet.RefineLevels
	SolveSubtrees = packet.SolveSubtrees
	RefineCities  = packet.RefineCities
	Unload        = packet.Unload
	PhaseCount    = packet.PhaseCount
)

// These stand for their namesakes in protocol/packet.
var (
	ErrOverCapacity = packet.ErrOverCapacity
)

// Request calls [packet.Request].
func Request(job golden.Job) []uint32 { return packet.Request(job) }

// ResponseWords calls [packet.ResponseWords].
func ResponseWords(cities int) int { return packet.ResponseWords(cities) }

// ParseResponse calls [packet.ParseResponse].
func ParseResponse(words []uint32) (Response, error) { return packet.ParseResponse(words) }
