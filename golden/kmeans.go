package golden

// KMeans says how the centroids of a split are found.
type KMeans struct {
	RandomSeeds bool // seed on random cities, not on cities far from each other
	Sample      int  // the most cities that seeding and the rounds look at; 0 for all
	Rounds      int
}

// KMeans returns the k-means of the settings.
func (s Settings) KMeans() KMeans {
	if s.Paper {
		return KMeans{RandomSeeds: true, Rounds: 32}
	}
	return KMeans{Sample: 256, Rounds: 8}
}

// ClustersFor is Algorithm A1's rule for the number of clusters below the top split.
func ClustersFor(cities int) int {
	if cities/Ways > 3 {
		return Ways
	}
	return (cities + Ways - 1) / Ways
}

// Nearest returns the index of the centroid nearest to the city, the lowest of equals, and its squared distance.
func Nearest(centroids []Point, city Point) (index int, distance Cost) {
	for i, c := range centroids {
		dx, dy := Cost(c.X)-Cost(city.X), Cost(c.Y)-Cost(city.Y)
		if d := dx*dx + dy*dy; i == 0 || d < distance {
			index, distance = i, d
		}
	}
	return index, distance
}

// stride returns the least power of two that thins the cities to the sample.
func (k KMeans) stride(cities int) int {
	stride := 1
	for k.Sample > 0 && cities > k.Sample*stride {
		stride *= 2
	}
	return stride
}

// Seed picks the first centroids from the cities. Each is the city that scores highest: by chance for the first seed
// or with RandomSeeds, and otherwise by its distance from the seeds so far.
func (k KMeans) Seed(cities []Point, clusters int, random *LFSR) []Point {
	seeds := make([]Point, 0, clusters)
	stride := k.stride(len(cities))
	for range clusters {
		best, bestScore := Point{}, Cost(-1)
		for i := 0; i < len(cities); i += stride {
			word := random.Next()
			_, score := Nearest(seeds, cities[i])
			if len(seeds) == 0 || k.RandomSeeds && score > 0 {
				score = Cost(word.Take(16))
			}
			if score > bestScore {
				best, bestScore = cities[i], score
			}
		}
		seeds = append(seeds, best)
	}
	return seeds
}

// Settle moves each centroid to the mean of its cities, round after round. One that has no cities stays.
func (k KMeans) Settle(cities, centroids []Point) {
	stride := k.stride(len(cities))
	for range k.Rounds {
		var sums [Ways]struct{ x, y, count int64 }
		for i := 0; i < len(cities); i += stride {
			nearest, _ := Nearest(centroids, cities[i])
			sums[nearest].x += int64(cities[i].X)
			sums[nearest].y += int64(cities[i].Y)
			sums[nearest].count++
		}
		moved := false
		for i, sum := range sums {
			if sum.count > 0 {
				mean := Point{uint16(sum.x / sum.count), uint16(sum.y / sum.count)}
				moved = moved || mean != centroids[i]
				centroids[i] = mean
			}
		}
		if !moved {
			return
		}
	}
}
