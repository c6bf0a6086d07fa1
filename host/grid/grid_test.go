package grid

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func TestAnyScaleFillsTheGrid(t *testing.T) {
	want := []golden.Point{{X: 0, Y: 0}, {X: 255, Y: 64}, {X: 64, Y: 191}}
	for _, unit := range []float64{1, 5e-324, 0x1p-40, 0x1p990} {
		points := []instance.Point{{X: -2 * unit, Y: -unit}, {X: 2 * unit}, {X: -unit, Y: 2 * unit}}
		if diff := cmp.Diff(want, Over(Bounds(points), 8).Cells(points)); diff != "" {
			t.Errorf("unit %g:\n%s", unit, diff)
		}
	}
}

func TestPointsOutsideTakeTheNearestEdge(t *testing.T) {
	g := Over(Box{Max: instance.Point{X: 1, Y: 1}}, 16)
	if got, want := g.Cell(instance.Point{X: -5, Y: 1e300}), (golden.Point{Y: 65535}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOrder(t *testing.T) {
	a, b, c := golden.Point{X: 1}, golden.Point{Y: 1}, golden.Point{X: 7, Y: 7}
	cells := []golden.Point{a, b, a, c}
	got, err := Order(cells, []golden.Point{c, a, b, a})
	if diff := cmp.Diff([]int{3, 0, 1, 2}, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
	for _, wrong := range [][]golden.Point{{a, b, c}, {a, b, c, c}, {a, b, a, {}}} {
		if _, err := Order(cells, wrong); err == nil {
			t.Errorf("%v passed as a tour of %v", wrong, cells)
		}
	}
}
