package golden

import (
	"errors"
	"fmt"
	"math/bits"
)

// Point is a place on the solver's grid.
type Point struct{ X, Y uint16 }

// Ways is the most clusters that a split makes, and the most cities in a leaf.
const Ways = 5

// Config holds the generator parameters that can change a tour. Capacity, lanes and engine counts cannot.
type Config struct {
	CoordBits int      // width of X and of Y
	Metric    Metric   // the cost of a route; k-means always uses squared distances
	Window    int      // cities in a refinement window; 0 for a build without refinement
	Clusters  int      // size of the table of top-level clusters
	Refiner   Refiner  // how a window is refined
	Revision  Revision // of the algorithm
}

// DefaultConfig is the configuration of the default board and preset.
func DefaultConfig() Config {
	return Config{CoordBits: 16, Metric: TwoSegment, Window: 4096, Clusters: 4096, Refiner: Chain, Revision: Revision2}
}

// Validate reports the first parameter that cannot work.
func (c Config) Validate() error {
	switch {
	case c.CoordBits < 8 || c.CoordBits > 16:
		return fmt.Errorf("coordinates must have 8 to 16 bits, not %d", c.CoordBits)
	case c.Metric > TwoSegment:
		return fmt.Errorf("unknown route metric %d", c.Metric)
	case c.Refiner > Chain:
		return fmt.Errorf("unknown refiner %d", c.Refiner)
	case c.Revision > Revision2:
		return fmt.Errorf("unknown revision %d of the algorithm", c.Revision)
	case c.Window != 0 && !isPowerOfTwoIn(c.Window, 16, 4096):
		return fmt.Errorf("the window must be a power of two from 16 to 4096, not %d", c.Window)
	case !isPowerOfTwoIn(c.Clusters, 8, 16384):
		return fmt.Errorf("the cluster table must be a power of two from 8 to 16384, not %d", c.Clusters)
	}
	return nil
}

func isPowerOfTwoIn(n, least, most int) bool {
	return n >= least && n <= most && bits.OnesCount(uint(n)) == 1
}

// Anchors are the fixed points before and after an open path. They are not part of the result.
type Anchors struct{ Before, After Point }

// Job is one problem, with all that decides its answer.
type Job struct {
	Cities    []Point
	Anchors   *Anchors     // nil for a closed tour
	Centroids *[Ways]Point // first centroids of the top split; nil to seed from the cities
	Settings
	Path *Path // nil unless the cities are already in an order that is to be refined
}

// ErrNoRefinement is the answer to a job that asks a build without refinement engines to refine.
var ErrNoRefinement = errors.New("this build has no refinement engines: use effort fast or paper")

// Validate reports why the job cannot be solved under the configuration.
func (j Job) Validate(c Config) error {
	if len(j.Cities) == 0 {
		return errors.New("the job has no cities")
	}
	if (j.Refines() || j.Path != nil) && c.Window == 0 {
		return ErrNoRefinement
	}
	if j.Path != nil {
		if err := j.validatePath(c); err != nil {
			return err
		}
	}
	groups := [][]Point{j.Cities}
	if j.Anchors != nil {
		groups = append(groups, []Point{j.Anchors.Before, j.Anchors.After})
	}
	if j.Centroids != nil {
		groups = append(groups, j.Centroids[:])
	}
	for _, points := range groups {
		for _, p := range points {
			if bits.Len16(p.X|p.Y) > c.CoordBits {
				return fmt.Errorf("point (%d, %d) is off the %d-bit grid", p.X, p.Y, c.CoordBits)
			}
		}
	}
	return nil
}

// Result is a solved job.
type Result struct {
	Tour   []Point // the job's cities in visiting order
	Leaves []int   // Leaves[d] counts the leaf clusters that lie d splits below the whole job
	Order  []int   // of a path job: the index in its Cities of each city of Tour
}
