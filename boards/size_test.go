package boards

import (
	"errors"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

func size(t *testing.T, name string, preset Preset, overrides ...Override) (Design, error) {
	t.Helper()
	board, err := Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return board.Size(preset, overrides...)
}

func TestEveryPresetFitsEveryBoard(t *testing.T) {
	for _, name := range Names() {
		for _, preset := range Presets() {
			for _, noDSP := range []bool{false, true} {
				design, err := size(t, name, preset, func(c *protocol.Config) { c.NoDSP = noDSP })
				err = errors.Join(err, design.Core.Validate(), design.Board.Holds(design.Estimate))
				if err != nil || noDSP != (design.Estimate.DSP == 0) {
					t.Errorf("%s, %s: %+v: %v", name, preset, design, err)
				}
			}
		}
	}
}

func TestCapacitiesOfTheXC7A200T(t *testing.T) {
	for _, want := range []struct {
		preset       Preset
		bits, cities int
	}{{Balanced, 16, 131_072}, {Speed, 16, 65_536}, {Capacity, 16, 400_000}, {Capacity, 14, 450_000}} {
		design, err := size(t, Default, want.preset, coordBits(want.bits))
		if err != nil || design.Core.Capacity < want.cities {
			t.Errorf("%+v: got %d cities, %v", want, design.Core.Capacity, err)
		}
	}
}

// Both releases generated these, so the core must stay small enough for them.
func TestIcebreakerKeepsItsReleasedShapes(t *testing.T) {
	for name, want := range map[string]struct {
		override     Override
		cities, bits int
	}{
		"default":         {func(*protocol.Config) {}, 512, 10},
		"--coord-bits 10": {coordBits(10), 512, 10},
		"--coord-bits 9":  {coordBits(9), 1024, 9},
		"--capacity 1024": {cities(1024), 1024, 9},
		"--lanes 2":       {lanes(2), 256, 9},
	} {
		design, err := size(t, "icebreaker", Balanced, want.override)
		if err != nil || design.Core.Capacity != want.cities || design.Core.CoordBits != want.bits {
			t.Errorf("%s: got %+v, %v; want %d cities of %d bits", name, design.Core, err, want.cities, want.bits)
		}
	}
}

func TestOnlyADesignLargerThanAnyRoutedIsCautioned(t *testing.T) {
	for preset, engines := range map[Preset]int{Balanced: 6, Speed: 8} {
		design, err := size(t, Default, preset)
		isCautioned := strings.Contains(design.String(), "the open tools have built no design")
		if err != nil || design.Core.Engines != engines || design.Core.Refiners != 9 || isCautioned != (preset == Speed) {
			t.Errorf("%v\n%v", err, design)
		}
	}
}

func TestDefaultDesignIsGoldensDefault(t *testing.T) {
	design, err := size(t, Default, Balanced)
	if got, want := design.Core.Golden(), golden.DefaultConfig(); err != nil || got != want {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func TestOverridesHoldAndTheRestGivesWay(t *testing.T) {
	design, err := size(t, Default, Balanced, cities(350_000))
	if err != nil || design.Core.Capacity != 350_000 || design.Core.Refiners == 0 || design.Core.Refiners >= 12 {
		t.Errorf("got %+v, %v", design.Core, err)
	}
}

func TestRefusalNamesTheCause(t *testing.T) {
	board, err := Load("arty-a7-35")
	if err != nil {
		t.Fatal(err)
	}
	board.Resources.DSP = 4
	for cause, override := range map[string]Override{
		"block RAMs": cities(protocol.MaxCapacity), "LUTs": engines(40), "DSPs": lanes(5), "lanes must be": lanes(6),
	} {
		if _, err := board.Size(Balanced, override); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %s", err, cause)
		}
	}
	for cause, override := range map[string]Override{"dual-port": refiners(1), "logic cells": coordBits(12)} {
		if _, err := size(t, "icebreaker", Balanced, override); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %s", err, cause)
		}
	}
	if _, err := board.Size("sped"); err == nil || !strings.Contains(err.Error(), `did you mean "speed"`) {
		t.Errorf("got %v", err)
	}
}
