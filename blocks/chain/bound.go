package chain

import "github.com/tourmaline-hdl/tourmaline/internal/chainrule"

// CyclesPerCity bounds the cycles that a task takes for each city of a window of the given size, whatever the cities.
func CyclesPerCity(window int, rounds uint16) uint64 {
	return chainrule.ByKicks.CyclesPerCity(window, rounds)
}
