package golden

import (
	"fmt"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/refinement"
)

// Refiner is a method of shortening one window of a tour.
type Refiner uint8

// The refiners. Anneal is the zero value, for a configuration that names no refiner was made when it was the only one.
const (
	Anneal Refiner = iota // simulated annealing with 2-opt and Or-opt moves: Metric.RefineWindow
	Chain                 // chained Lin-Kernighan search: Metric.ChainWindow
)

// ParseRefiner returns the refiner whose String is name.
func ParseRefiner(name string) (Refiner, error) {
	for r := range Chain + 1 {
		if strings.EqualFold(name, r.String()) {
			return r, nil
		}
	}
	return 0, fmt.Errorf("unknown refiner %q: choose chain or anneal", name)
}

func (r Refiner) String() string {
	if r > Chain {
		return fmt.Sprintf("refiner(%d)", r)
	}
	return refinement.Of(r, Revision1).Name
}

// MarshalText writes the refiner's name.
func (r Refiner) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a refiner's name.
func (r *Refiner) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRefiner(string(text))
	return err
}
