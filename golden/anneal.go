package golden

import "slices"

// schedule is how a route is annealed.
type schedule struct {
	start   Log  // first temperature, relative to the cost of the starting route
	cooling int  // fall in temperature after each chain, in 128ths of a Log
	batch   int  // proposals drawn from one route, so that hardware can pipeline them
	chain   int  // batches at each temperature
	chains  int  // temperatures
	settles bool // stop after a chain that found no better route
	moves   [4]move
}

// Algorithm A2 cools by 0.9 from 1000 to 0.001, and A3 by 0.99 from 100 for 1000 steps.
// The paper gives its temperatures no unit, so the starting route is taken to be 100 long.
var (
	paperTour = schedule{start: 26, cooling: 156, batch: 1, chain: 3000, chains: 132, settles: true,
		moves: [4]move{swap, shiftOne, swap, shiftTwo}}
	paperPath = schedule{start: 0, cooling: 15, batch: 1, chain: 1, chains: 1000,
		moves: [4]move{swap, swap, swap, swap}}
)

// tuned is a short, cool schedule for so many movable points: SelectEnds gives a good start.
func tuned(movable int) schedule {
	return schedule{start: -36, cooling: 256, batch: 16, chain: 1, chains: [...]int{2: 1, 3: 1, 4: 3, 5: 6}[movable],
		moves: [4]move{reverse, shiftOne, reverse, shiftBack}}
}

// A move rearranges a stretch of at least two points.
type move func(stretch []int)

func swap(s []int)      { s[0], s[len(s)-1] = s[len(s)-1], s[0] }
func reverse(s []int)   { slices.Reverse(s) }
func shiftOne(s []int)  { rotate(s, 1) }
func shiftTwo(s []int)  { rotate(s, min(2, len(s)-1)) }
func shiftBack(s []int) { rotate(s, len(s)-1) }

// rotate moves the first n elements to the end.
func rotate(s []int, n int) {
	slices.Reverse(s[:n])
	slices.Reverse(s[n:])
	slices.Reverse(s)
}

// stretches lists every stretch of two or more points, those within the first n points before any others.
var stretches = [...]struct{ first, last int }{
	{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}, {0, 4}, {1, 4}, {2, 4}, {3, 4},
}

// Anneal returns the indices of the route's points in the best order that simulated annealing met.
func (r Route) Anneal(m Metric, paper bool, random *LFSR) []int {
	pinned, movable := 0, len(r.Points)
	if r.Closed {
		// A tour is a path that leaves its first point and comes back to it.
		r.Anchors = Anchors{r.Points[0], r.Points[0]}
		pinned, movable = 1, movable-1
	} else if r.PinEnds {
		pinned, movable = 1, movable-2
	}
	best := m.SelectEnds(r.Points, r.Anchors)
	if movable < 2 {
		return best
	}
	plan := tuned(movable)
	if paper && r.Closed {
		plan = paperTour
	} else if paper {
		plan = paperPath
	}

	costOf := r.costs(m)
	var current order
	copy(current[:], best)
	cost := costOf(current)
	bestCost := cost
	temperature := int(LogOf(cost)+plan.start) << 7
	for range plan.chains {
		costBefore := bestCost
		for range plan.chain {
			base, trial := current, current
			for range plan.batch {
				word := random.Next()
				allowance := Allowance(Log(temperature>>7), word.Take(ChanceBits))
				rearrange := plan.moves[word.Take(2)]
				stretch := stretches[word.Below(movable*(movable-1)/2, 5)]

				trial = base
				rearrange(trial[pinned+stretch.first : pinned+stretch.last+1])
				if trialCost := costOf(trial); trialCost-cost < allowance {
					current, cost = trial, trialCost
				}
				if cost < bestCost {
					bestCost = cost
					copy(best, current[:])
				}
			}
		}
		if plan.settles && bestCost == costBefore {
			break
		}
		temperature -= plan.cooling
	}
	return best
}
