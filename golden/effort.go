package golden

import (
	"fmt"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/refinement"
)

// Settings are the run-time choices of a job. One bitstream takes them all.
type Settings struct {
	Seed    uint32
	Paper   bool   // use the published seeding, anchors, moves and schedules
	PinEnds bool   // fix the entry and exit city of each leaf
	Rounds  uint16 // work for each city in one refinement pass; docs/algorithm.md has each refiner's unit
	Passes  uint8  // refinement passes over the cities
}

// Refines reports whether the settings ask for window refinement.
func (s Settings) Refines() bool { return s.Rounds > 0 && s.Passes > 0 }

// Effort names a choice of Settings.
type Effort string

// The efforts, from the published algorithm to the shortest tours.
const (
	Paper Effort = "paper"
	Fast  Effort = "fast"
	Good  Effort = "good"
	Best  Effort = "best"
)

// Efforts lists every effort.
func Efforts() []Effort { return []Effort{Paper, Fast, Good, Best} }

// ParseEffort returns the effort of that name.
func ParseEffort(name string) (Effort, error) {
	for _, e := range Efforts() {
		if strings.EqualFold(name, string(e)) {
			return e, nil
		}
	}
	return "", fmt.Errorf("unknown effort %q: choose paper, fast, good or best", name)
}

// Settings returns what an effort means under the configuration, for a job of so many cities, with seed 0.
func (c Config) Settings(effort Effort, cities int) Settings {
	var work refinement.Work
	switch kind := c.kind(); {
	case c.Refiner > Chain:
	case effort == Good:
		work = kind.Good(cities, c.Window)
	case effort == Best:
		work = kind.Best(cities, c.Window)
	}
	return Settings{Paper: effort == Paper, Rounds: work.Rounds, Passes: work.Passes}
}

// SettingsFor is [Config.Settings] for a refiner at Revision1. A core of any revision takes the result.
func (e Effort) SettingsFor(refiner Refiner, cities int) Settings {
	return Config{Refiner: refiner}.Settings(e, cities)
}

// Settings is SettingsFor the annealing refiner. Every core with refiners takes the result.
func (e Effort) Settings(cities int) Settings { return e.SettingsFor(Anneal, cities) }
