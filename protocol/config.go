// Package protocol holds what chip and host agree on. The core's configuration is here; package packet has the
// requests and responses, and package frame their framing on a link.
package protocol

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/internal/refinement"
)

// MaxCapacity is the most cities that a core can be built for.
const MaxCapacity = 1 << 20

// Config holds the generator parameters of a core.
type Config struct {
	Capacity   int           `json:"capacity"`    // cities in the pool
	CoordBits  int           `json:"coord_bits"`  // width of X and of Y
	Metric     golden.Metric `json:"metric"`      // the cost of a route
	Lanes      int           `json:"lanes"`       // distance lanes of each k-means unit; five take a city a cycle
	Engines    int           `json:"engines"`     // subtree engines; with none, the top unit does all the recursion
	Refiners   int           `json:"refiners"`    // refinement engines; with none, refining jobs are refused
	Window     int           `json:"window"`      // cities in a refinement window
	Clusters   int           `json:"clusters"`    // size of the table of top-level clusters
	PackedPool bool          `json:"packed_pool"` // fill all 36 bits of each RAM word, at the price of slow writes
	NoDSP      bool          `json:"no_dsp"`      // build the multipliers from adders

	// Refiner is the method of the refinement engines. Its zero value is annealing, as in every core that names none.
	Refiner golden.Refiner `json:"refiner"`

	// Legacy marks a board that was programmed by release 3e04a90 or 59055b8. It has revision 1 of the algorithm, and
	// reads only version 1 packets. A host can drive and check it, but it is no longer generated.
	Legacy bool `json:"legacy,omitempty"`
}

// Revision returns the core's revision of the algorithm.
func (c Config) Revision() golden.Revision {
	if c.Legacy {
		return golden.Revision1
	}
	return golden.Revision2
}

// TakesBatches reports whether a request may hold several jobs. Without refiners that would save no time.
func (c Config) TakesBatches() bool { return !c.Legacy && c.Refiners > 0 }

func (c Config) kind() refinement.Kind { return refinement.Of(c.Refiner, c.Revision()) }

// Golden returns the parameters with which the golden solver gives this core's tours.
func (c Config) Golden() golden.Config {
	g := golden.Config{CoordBits: c.CoordBits, Metric: c.Metric, Clusters: c.Clusters, Revision: c.Revision()}
	if c.Refiners > 0 {
		g.Window, g.Refiner = c.Window, c.Refiner
	}
	return g
}

// Validate reports the first parameter that cannot work.
func (c Config) Validate() error {
	switch {
	case c.Capacity < 16 || c.Capacity > MaxCapacity:
		return fmt.Errorf("the capacity must be 16 to %d cities, not %d", MaxCapacity, c.Capacity)
	case c.Lanes < 1 || c.Lanes > golden.Ways:
		return fmt.Errorf("a split has %d centroids, so lanes must be 1 to %[1]d, not %d", golden.Ways, c.Lanes)
	case c.Engines < 0 || c.Engines > 64:
		return fmt.Errorf("subtree engines must number 0 to 64, not %d", c.Engines)
	case c.Refiners < 0 || c.Refiners > 64:
		return fmt.Errorf("refinement engines must number 0 to 64, not %d", c.Refiners)
	case c.Refiners > 0 && c.Window == 0:
		return fmt.Errorf("%d refinement engines need a window size", c.Refiners)
	}
	if err := c.Golden().Validate(); err != nil {
		return err
	}
	if most := c.kind().MaxWindow; c.Refiners > 0 && c.Window > most {
		return fmt.Errorf("the block RAM of refiner %s holds a window of %d cities, not %d", c.Refiner, most, c.Window)
	}
	return nil
}
