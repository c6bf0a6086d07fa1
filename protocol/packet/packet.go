// Package packet writes the requests and reads the responses that cross the core's two AXI4-Stream ports.
// Each is one packet of 32-bit words; docs/protocol.md gives the layout.
package packet

import (
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

// Version is the format of a request for one job, which every core reads. It is the low byte of the first word.
const Version = 1

// Bit numbers of the flags in a request's first word.
const (
	PaperBit = 8 + iota
	PinEndsBit
	AnchorsBit
	CentroidsBit
)

// Status is the low byte of a response's first word. The upper 24 bits count the cities that follow.
type Status uint8

// The statuses. After any but Solved, the job's answer is that one word.
const (
	Solved Status = iota
	OverCapacity
	NoRefinement
	Truncated
	WrongVersion
	OffGrid
	NoPaths
	PathTooLong
)

// ErrOverCapacity is the answer to a job with more cities than the pool holds.
var ErrOverCapacity = errors.New("the job has more cities than the core's capacity")

// Err returns the error that the status stands for.
func (s Status) Err() error {
	switch s {
	case Solved:
		return nil
	case OverCapacity:
		return ErrOverCapacity
	case NoRefinement:
		return golden.ErrNoRefinement
	case Truncated:
		return errors.New("the job has no cities, or the request ended before they did")
	case WrongVersion:
		return fmt.Errorf("the core does not read version %d requests", Version)
	case OffGrid:
		return errors.New("a point of the job is off the core's grid")
	case NoPaths:
		return golden.ErrNoPaths
	case PathTooLong:
		return golden.ErrPathTooLong
	}
	return fmt.Errorf("the core answered with unknown status %d", s)
}

// Phase is a part of a job for which the core counts cycles.
type Phase int

// The phases, in the order of their counters at the end of a response.
const (
	Load Phase = iota
	SplitLevels
	RefineLevels
	SolveSubtrees
	RefineCities
	Unload
	PhaseCount
)

func (p Phase) String() string {
	return [...]string{"load", "split_levels", "refine_levels", "solve_subtrees", "refine_cities", "unload"}[p]
}

// Response is the core's answer to a job that it solved.
type Response struct {
	Tour   []golden.Point
	Phases [PhaseCount]uint32 // cycles, modulo 2^32
}

// Request returns the words of a job that is not a path job.
func Request(job golden.Job) []uint32 {
	return appendPoints(appendSettings([]uint32{Version | flags(job)}, job), job.Cities...)
}

func flags(job golden.Job) uint32 {
	return flag(job.Paper, PaperBit) | flag(job.PinEnds, PinEndsBit) |
		flag(job.Anchors != nil, AnchorsBit) | flag(job.Centroids != nil, CentroidsBit)
}

// settingsWords is what appendSettings writes for a job without anchors or centroids.
const settingsWords = 2

func appendSettings(words []uint32, job golden.Job) []uint32 {
	words = append(words, job.Seed, uint32(job.Passes)<<16|uint32(job.Rounds))
	if job.Anchors != nil {
		words = appendPoints(words, job.Anchors.Before, job.Anchors.After)
	}
	if job.Centroids != nil {
		words = appendPoints(words, job.Centroids[:]...)
	}
	return words
}

// ResponseWords returns the length of the response to a solved job of so many cities.
func ResponseWords(cities int) int { return 1 + cities + int(PhaseCount) }

// ParseResponse reads a whole response. A refusal comes back as its Status's error.
func ParseResponse(words []uint32) (Response, error) {
	if len(words) == 0 {
		return Response{}, errors.New("the core's response is empty")
	}
	if err := Status(words[0]).Err(); err != nil {
		return Response{}, err
	}
	cities := int(words[0] >> 8)
	if want := ResponseWords(cities); len(words) != want {
		return Response{}, fmt.Errorf("the core's response has %d words, but %d cities take %d", len(words), cities, want)
	}
	response := Response{Tour: parsePoints(words[1 : 1+cities])}
	copy(response.Phases[:], words[1+cities:])
	return response, nil
}

func flag(set bool, bit int) uint32 {
	if set {
		return 1 << bit
	}
	return 0
}

func appendPoints(words []uint32, points ...golden.Point) []uint32 {
	for _, p := range points {
		words = append(words, uint32(p.Y)<<16|uint32(p.X))
	}
	return words
}

func parsePoints(words []uint32) []golden.Point {
	points := make([]golden.Point, len(words))
	for i, word := range words {
		points[i] = golden.Point{X: uint16(word), Y: uint16(word >> 16)}
	}
	return points
}
