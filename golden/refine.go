package golden

import "math/bits"

// windows cuts one pass over a sequence of items into ranges of edges. Neighbouring windows share an end, and Start is
// the place of a window's first item. Places wrap round a closed tour; in an open path, -1 and items are the anchors.
//
// Each pass cuts in the middle of the earlier cuts, up to eight, so that no seam stays unrefined.
func windows(items, size, pass int, closed bool) []Range {
	shift := int(bits.Reverse8(uint8(pass))>>5) * size / 8
	start, end, edges := shift, shift+items, size-1
	if !closed {
		start, end = -1, items
		if shift > 0 {
			edges = shift
		}
	}
	var cuts []Range
	for start < end {
		cuts = append(cuts, Range{start, min(edges, end-start)})
		start, edges = start+edges, size-1
	}
	return cuts
}

// refine reorders the items, which are cities or clusters, window by window.
func refine[T Point | Cluster](s *solver, stage string, items []T, point func(T) Point, rounds, passes int) error {
	for pass := range passes {
		cuts := windows(len(items), s.config.Window, pass, s.Anchors == nil)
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
			refined := s.metric.RefineWindow(points, rounds, random)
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
