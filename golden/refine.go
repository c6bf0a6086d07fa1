package golden

import (
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/internal/chainrule"
)

// windows cuts one pass over a sequence of items into ranges of edges. Neighbouring windows share an end, and Start is
// the place of a window's first item. Places wrap round a closed tour; in an open path, -1 and items are the anchors.
//
// Each pass cuts in the middle of the earlier cuts, up to eight, so that no seam stays unrefined.
func (c Config) windows(items, pass int, closed bool) []Range {
	most, shift := c.seams(items, pass, closed)
	start, end, edges := shift, shift+items, most
	if !closed {
		start, end = -1, items
		if shift > 0 {
			edges = shift
		}
	}
	var cuts []Range
	for start < end {
		cuts = append(cuts, Range{start, min(edges, end-start)})
		start, edges = start+edges, most
	}
	return cuts
}

// seams returns the edges in a window of a pass, and how far its cuts lie from those of the first pass.
// Annealing fills its windows. The chain refiner's are as few, but of one size, so that they take equally long.
func (c Config) seams(items, pass int, closed bool) (edges, shift int) {
	eighths := int(bits.Reverse8(uint8(pass)) >> 5)
	if c.Refiner == Anneal {
		return c.Window - 1, eighths * c.Window / 8
	}
	if !closed {
		items++
	}
	count := (items + c.Window - 2) / (c.Window - 1)
	edges = (items + count - 1) / count
	if count == 1 && !closed {
		return edges, 0 // there is no seam to move
	}
	return edges, eighths * (edges / 8)
}

// levelRounds returns the rounds for a level of clusters. Kicks there are serial work, and repay it only in long runs.
func (r Refiner) levelRounds(rounds int) int {
	if r == Chain {
		rounds = max(rounds-chainrule.LevelRounds, 0)
	}
	return (rounds + 1) / 2
}

// refine reorders the items, which are cities or clusters, window by window.
func refine[T Point | Cluster](s *solver, stage string, items []T, point func(T) Point, rounds, passes int) error {
	refineWindow := s.metric.RefineWindow
	if s.config.Refiner == Chain {
		refineWindow = s.metric.ChainWindow
	}
	for pass := range passes {
		cuts := s.config.windows(len(items), pass, s.Anchors == nil)
		err := s.inParallel(stage, pass, passes, len(cuts), func(i int) {
			cut := cuts[i]
			held, points := make([]T, cut.Count+1), make([]Point, cut.Count+1)
			for k := range held {
				switch place := cut.Start + k; {
				case s.Anchors != nil && place < 0:
					points[k] = s.Anchors.Before
				case s.Anchors != nil && place == len(items):
					points[k] = s.Anchors.After
				default:
					held[k] = items[place%len(items)]
					points[k] = point(held[k])
				}
			}
			random := NewLFSR(s.Seed, uint32(s.windowsDone+i)<<8)
			refined := refineWindow(points, rounds, random)
			for k := 1; k < cut.Count; k++ {
				items[(cut.Start+k)%len(items)] = held[refined[k]]
			}
		})
		if err != nil {
			return err
		}
		s.windowsDone += len(cuts)
	}
	return nil
}
