//go:build long

package bench

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
)

func TestAMillionCities(t *testing.T) {
	subject, _, err := Generate("uniform:1000000", 0)
	if err != nil {
		t.Fatal(err)
	}
	if row := measureOn(t, boards.Default, subject, golden.Good); row.Jobs < 2 || row.Ratio > 1.04 {
		t.Errorf("ratio %.4f in %v jobs", row.Ratio, row.Jobs)
	}
}

func TestTourQualityAtBest(t *testing.T) { wantRatios(t, golden.Best, theSeven, 1.010, 1.02) }

func TestASmallBoardSolvesPla85900(t *testing.T) {
	if row := measureOn(t, "arty-a7-35", published(t, "pla85900"), golden.Good); row.Jobs < 2 || row.Ratio > 1.04 {
		t.Errorf("ratio %.4f in %v jobs", row.Ratio, row.Jobs)
	}
}
