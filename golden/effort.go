package golden

import (
	"fmt"
	"strings"
)

// Settings are the run-time choices of a job. One bitstream takes them all.
type Settings struct {
	Seed    uint32
	Paper   bool   // use the published seeding, anchors, moves and schedules
	PinEnds bool   // fix the entry and exit city of each leaf
	Rounds  uint16 // work for each city in one refinement pass: proposals of annealing, or 4,096ths of a kick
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

// SettingsFor returns what the effort means to a refiner, for a job of so many cities, with seed 0.
//
// The chain refiner's good stops a little sooner, since a round costs it more. Its kicks go on gaining after annealing
// has stopped, so its best works longer.
func (e Effort) SettingsFor(refiner Refiner, cities int) Settings {
	settings := e.Settings(cities)
	switch {
	case refiner == Chain && e == Good:
		settings.Rounds -= settings.Rounds / 8
	case refiner == Chain && e == Best:
		settings.Rounds, settings.Passes = 2048, 8
	}
	return settings
}

// Settings is SettingsFor the annealing refiner. Every core with refiners takes the result.
//
// A job of less than a thousand cities fills only part of one window, and gets the unused time as more rounds.
func (e Effort) Settings(cities int) Settings {
	boost := uint16(min(max(1024/max(cities, 1), 1), 4))
	switch e {
	case Good:
		return Settings{Rounds: 256 * boost, Passes: 2}
	case Best:
		return Settings{Rounds: 1024 * boost, Passes: 4}
	}
	return Settings{Paper: e == Paper}
}
