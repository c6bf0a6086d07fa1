//go:build long

package top

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func TestNoPresetHasWarnings(t *testing.T) {
	eachLink(t, func(t *testing.T, board boards.Board) {
		for _, preset := range boards.Presets() {
			for _, refiner := range refiners {
				sized, err := board.Size(preset, func(c *protocol.Config) { c.Refiner = refiner })
				if err != nil {
					t.Fatal(err)
				}
				checkTop(t, board, sized.Core)
			}
		}
	})
}
