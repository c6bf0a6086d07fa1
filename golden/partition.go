package golden

// InHand is the number of cities that a partition holds between reading and writing them.
const InHand = 24

// Range is a run of consecutive places.
type Range struct{ Start, Count int }

// End returns the place after the last.
func (r Range) End() int { return r.Start + r.Count }

// Partition moves each city, in place, into the range of its nearest centroid. The ranges must tile the cities and
// have the right sizes.
//
// It is a flag sort with several cities in hand, so that hardware can keep a pipeline full. Before a city is put down
// in a range, another is picked up from that range, which makes room.
func Partition(cities, centroids []Point, ranges []Range) {
	var read, written [Ways]int
	var hand [InHand]Point
	picked := 0
	pickUp := func(from int) {
		for next := 0; read[from] == ranges[from].Count; next++ {
			if next == len(ranges) {
				return
			}
			from = next
		}
		hand[picked%InHand] = cities[ranges[from].Start+read[from]]
		read[from]++
		picked++
	}

	for range InHand {
		pickUp(0)
	}
	for put := range cities {
		city := hand[put%InHand]
		home, _ := Nearest(centroids, city)
		pickUp(home)
		cities[ranges[home].Start+written[home]] = city
		written[home]++
	}
}
