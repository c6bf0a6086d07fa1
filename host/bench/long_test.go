//go:build long

package bench

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
)

func TestAMillionCities(t *testing.T) {
	subject, _, err := Generate("uniform:1000000", 0)
	if err != nil {
		t.Fatal(err)
	}
	if row := measureOn(t, boards.Default, subject, good); row.Jobs < 2 || row.Ratio > 1.04 {
		t.Errorf("ratio %.4f in %v jobs", row.Ratio, row.Jobs)
	}
	if row := measureOn(t, boards.Default, subject, solver.Options{Effort: golden.Good, TilePasses: 3}); row.Ratio > 1.016 {
		t.Errorf("ratio %.4f after three tile passes", row.Ratio)
	}
}

func TestTourQualityAtBest(t *testing.T) {
	wantRatios(t, solver.Options{Effort: golden.Best}, theSeven, 1.009, 1.015)
	wantRatios(t, solver.Options{Effort: golden.Best}, smallEight, 1.0012, 1.01)
}

func TestASmallBoardSolvesPla85900(t *testing.T) {
	if row := measureOn(t, "arty-a7-35", published(t, "pla85900"), good); row.Jobs < 2 || row.Ratio > 1.04 {
		t.Errorf("ratio %.4f in %v jobs", row.Ratio, row.Jobs)
	}
}
