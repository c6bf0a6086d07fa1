package golden

import (
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/internal/refinement"
)

// Path makes a job a path job. Its cities are refined as they stand, between its anchors, in one window and one pass.
// Of its settings only Seed and Rounds count, and with no rounds it is still searched.
type Path struct {
	// Fixed marks the edges that may not be cut. Fixed[i] is the edge that arrives at city i, and one more entry is for
	// the edge to the anchor after. Nil fixes none.
	Fixed []bool
	// Settled marks the cities from which no search starts until one of their edges changes. Nil marks none.
	Settled []bool
}

// IsFixed reports whether the edge that arrives at a city, or past the last at the anchor, may not be cut.
func (p *Path) IsFixed(edge int) bool { return p.Fixed != nil && p.Fixed[edge] }

// IsSettled reports whether a city is left out of the first searches.
func (p *Path) IsSettled(city int) bool { return p.Settled != nil && p.Settled[city] }

// The answers to a path job that cannot be solved.
var (
	ErrNoPaths     = errors.New("path jobs need chain refiners of revision 2 or later")
	ErrPathTooLong = errors.New("a path job must fit in one window with its two anchors")
)

func (j Job) validatePath(c Config) error {
	switch n := len(j.Cities); {
	case j.Anchors == nil:
		return errors.New("a path job needs anchors")
	case j.Path.Fixed != nil && len(j.Path.Fixed) != n+1:
		return fmt.Errorf("a path of %d cities has %d edges, but %d are marked fixed or free", n, n+1, len(j.Path.Fixed))
	case j.Path.Settled != nil && len(j.Path.Settled) != n:
		return fmt.Errorf("the path has %d cities, but %d are marked settled or not", n, len(j.Path.Settled))
	case !c.TakesPaths():
		return ErrNoPaths
	case !refinement.FitsOneWindow(n, c.Window):
		return ErrPathTooLong
	}
	return nil
}

// refinePath solves a path job.
func (s *solver) refinePath() Result {
	n := len(s.Cities)
	points := append(append(append(make([]Point, 0, n+2), s.Anchors.Before), s.Cities...), s.Anchors.After)
	rules := chainRules{
		tariff:    s.config.kind().Tariff,
		isFixed:   func(cut int) bool { return s.Path.IsFixed(cut - 1) },
		isSettled: func(city int, _ *nearby) bool { return city > 0 && city <= n && s.Path.IsSettled(city-1) },
	}
	order := s.metric.chainWindow(points, int(s.Rounds), NewLFSR(s.Seed, 0), rules)[1 : n+1]
	for at := range order {
		order[at]--
		s.Cities[at] = points[order[at]+1]
	}
	return Result{Tour: s.Cities, Order: order}
}
