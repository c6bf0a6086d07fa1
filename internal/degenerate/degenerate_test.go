package degenerate

import (
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
)

func TestSetsKeepToTheGridAndToTheirNature(t *testing.T) {
	for _, c := range []struct{ coordBits, most int }{{8, 16}, {11, 40}, {16, 4096}} {
		distinct := map[string]int{}
		for _, set := range Sets(c.coordBits, c.most) {
			seen := map[golden.Point]bool{}
			for _, city := range set.Cities {
				if seen[city] = true; int(max(city.X, city.Y)) >= 1<<c.coordBits {
					t.Errorf("%+v: %s has %v", c, set.Name, city)
				}
			}
			if distinct[set.Name] = len(seen); len(set.Cities) == 0 || len(set.Cities) > c.most {
				t.Errorf("%+v: %s has %d cities", c, set.Name, len(set.Cities))
			}
		}
		if distinct["identical points"] != 1 || distinct["corners of the grid"] != 4 || distinct["points on a line"] != min(c.most, 120) {
			t.Errorf("%+v: the distinct points number %v", c, distinct)
		}
	}
}
