package device

import (
	"errors"
	"regexp"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func TestCompareShowsTheFirstDifference(t *testing.T) {
	var want []golden.Point
	for i := range uint16(20) {
		want = append(want, golden.Point{X: i, Y: 100})
	}
	if err := Compare(want, slices.Clone(want)); err != nil {
		t.Error(err)
	}
	swapped := slices.Clone(want)
	swapped[9], swapped[17] = swapped[17], swapped[9]
	for pattern, got := range map[string][]golden.Point{
		`(?s)first at stop 10 of 20.*\n-.*stop 10 at \(9, 100\).*\n\+.*stop 10 at \(17, 100\)`: swapped,
		`first at stop 20 of 20`: want[:19],
		`first at stop 1 of 20`:  nil,
	} {
		if err := Compare(want, got); !errors.Is(err, ErrMismatch) || !regexp.MustCompile(pattern).MatchString(err.Error()) {
			t.Errorf("got %v, want %s", err, pattern)
		}
	}
}
