package golden

import "math/bits"

// sweep is the refinement of one sequence of items: a level's clusters, or the cities.
type sweep struct {
	stage          string
	rounds, passes int
}

// levelSweep returns the sweep of a level of so many clusters. It has a second pass only if the first leaves a seam.
func (s *solver) levelSweep(clusters int) sweep {
	level := sweep{stage: "refining clusters", passes: 1}
	level.rounds = (max(int(s.Rounds)-s.config.kind().SparedRounds, 0) + 1) / 2
	if clusters >= s.config.Window {
		level.passes = 2
	}
	return level
}

// seams is where one pass cuts a sequence into windows.
type seams struct {
	edges int // in a window
	shift int // how far the cuts lie from those of the first pass
}

// seams lays out a pass. Each cuts in the middle of the earlier cuts, up to eight, so that no seam stays unrefined.
func (s *solver) seams(items, pass int) seams {
	window, eighths := s.config.Window, int(bits.Reverse8(uint8(pass))>>5)
	if !s.config.kind().EvenWindows {
		return seams{window - 1, eighths * window / 8}
	}
	if s.Anchors != nil {
		items++
	}
	count := (items + window - 2) / (window - 1)
	edges := (items + count - 1) / count
	if count == 1 && s.Anchors != nil {
		return seams{edges, 0} // there is no seam to move
	}
	return seams{edges, eighths * (edges / 8)}
}

// windows returns a pass's ranges of edges. Neighbouring windows share an end, and Start is the place of a window's
// first item. Places wrap round a closed tour; in an open path, -1 and items are the anchors.
func (s seams) windows(items int, closed bool) []Range {
	start, end, edges := s.shift, s.shift+items, s.edges
	if !closed {
		start, end = -1, items
		if s.shift > 0 {
			edges = s.shift
		}
	}
	var cuts []Range
	for start < end {
		cuts = append(cuts, Range{start, min(edges, end-start)})
		start, edges = start+edges, s.edges
	}
	return cuts
}

// refineWindow returns the new order of one window of a pass.
func (s *solver) refineWindow(points []Point, rounds, pass int, cut seams, random LFSR) []int {
	if s.config.Refiner == Anneal {
		return s.metric.RefineWindow(points, rounds, random)
	}
	kind := s.config.kind()
	rules := chainRules{tariff: kind.Tariff}
	if pass > 0 && kind.SearchesNearSeams {
		rules.isSettled = awayFrom(cut.edges - cut.shift)
	}
	return s.metric.chainWindow(points, rounds, random, rules)
}

// refine reorders the items, which are cities or clusters, window by window.
func refine[T Point | Cluster](s *solver, work sweep, items []T, point func(T) Point) error {
	for pass := range work.passes {
		seams := s.seams(len(items), pass)
		cuts := seams.windows(len(items), s.Anchors == nil)
		err := s.inParallel(work.stage, pass, work.passes, len(cuts), func(i int) {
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
			refined := s.refineWindow(points, work.rounds, pass, seams, NewLFSR(s.Seed, uint32(s.windowsDone+i)<<8))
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
