package cityfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// In each of these, the distance between cities 1 and 2 is 12, and so on.
var squareVariants = map[string]string{
	"bare":               "0,12,13,14\n12,0,23,24\n13,23,0,34\n14,24,34,0",
	"three":              "0 12 13\n12 0 23\n13 23 0",
	"two, named":         ",A,B\nA,0,12\nB,12,0",
	"named":              ",A,B,C\nA,0,12,13\nB,12,0,23\nC,13,23,0",
	"named, with corner": "km;A;B;C\nA;0;12,0;13\nB;12;0;23\nC;13;23;0",
	"named, no corner":   "A B C\nA 0 12 13\nB 12 0 23\nC 13 23 0",
	"named x, y and z":   ",x,y,z\nx,0,12,13\ny,12,0,23\nz,13,23,0",
	"header only":        "A,B,C\n0,12,13\n12,0,23\n13,23,0",
	"labels only":        "New York 0 12 13\nB 12 0 23\nC 13 23 0",
	"pandas":             ",0,1,2\n0,0.0,12.0,13.0\n1,12.0,0.0,23.0\n2,13.0,23.0,0.0",
	"pandas, no index":   "0,1,2\n0,12,13\n12,0,23\n13,23,0",
	"own ids":            "id,7,3,5\n7,0,12,13\n3,12,0,23\n5,13,23,0",
	"title and count":    "Distances\n3\n# in km\n0 12 13\n12 0 23\n13 23 0\nEOF",
	"dashes":             "-,12,13\n12,-,23\n13,23,-",
	"empty diagonal":     ",12,13\n12,,23\n13,23,",
	"large diagonal":     "9999,12,13\n12,9999,23\n13,23,9999",
	"lower":              "0\n12 0\n13 23 0\n14 24 34 0",
	"lower, named":       ",A,B,C\nA\nB,12\nC,13,23",
	"lower, labels only": "A\nB,12\nC,13,23",
	"upper":              "0,12,13\n,0,23\n,,0",
	"units":              ",A,B,C\nA,0,12 km,13km\nB,12 km,0,23 km\nC,13 km,23 km,0",
	"infinite diagonal":  "inf,12,13\n12,inf,23\n13,23,inf",
	"last digits":        "0,12,13\n12.000000000001,0,23\n13,23,0",
}

func TestSquareVariants(t *testing.T) {
	for name, text := range squareVariants {
		t.Run(name, func(t *testing.T) {
			in, notices := readNoting(t, text, Options{})
			if in.Metric != instance.Explicit || !in.Unplaced || !strings.Contains(notices, "taken as the distances") {
				t.Fatalf("%+v, with notices %q", in, notices)
			}
			for a := range in.Cities {
				for b := range a {
					if want := float64(10*(b+1) + a + 1); in.Weight(a, b) != want || in.Weight(b, a) != want {
						t.Errorf("city %d to %d is %v", a+1, b+1, in.Weight(a, b))
					}
				}
			}
		})
	}
	if in := mustRead(t, squareVariants["own ids"], Options{IDs: true}); !slices.Equal(in.Numbers, []int{7, 3, 5}) {
		t.Errorf("ids %v", in.Numbers)
	}
	if in := mustRead(t, "1,12,13\n12,2,23\n13,23,3", Options{Matrix: true}); in.Weight(1, 2) != 23 {
		t.Errorf("with Matrix: %+v", in)
	}
}

func TestCitiesAreNotTakenForDistances(t *testing.T) {
	for _, text := range []string{"0,5\n5,0", "0 4 4\n1 0 5\n2 7 0", "A,0,0\nB,10,0\nC,5,5", "id,x,y\n0,1,2\n1,0,3\n2,3,0"} {
		if in := mustRead(t, text, Options{}); in.Metric != instance.Euclidean {
			t.Errorf("%q is read as %s", text, in.Metric)
		}
	}
}

func TestSquareRefusals(t *testing.T) {
	for text, want := range map[string]string{
		",A,B,C\nA,0,1,2\nB,1,0,far\nC,2,3,0":        `line 3: distance "far" is not a number (column 4)`,
		",A,B,C\nA,0,2\nB,1,0,3\nC,2,3,0":            "line 2: the row has fewer than 3 distances",
		",A,B,C\nA,0,1 m,2 km\nB,1,0,3\nC,2,3,0":     `line 2: distance "2 km" is not in m`,
		",A,B,C\nA,0,1,2\nB,1,0,3":                   "3 columns, but only 2 rows",
		",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\nD,1,1,1": "line 5: the table of distances has 3 columns",
		",A,C,B\nA,0,1,2\nB,1,0,3\nC,2,3,0":          "one order",
		wideMatrix(7142, 100):                        "past the limit of 51000000 distances",
	} {
		wantError(t, text, Options{}, want)
	}
}

// wideMatrix returns the first rows of the distances between cities on a line.
func wideMatrix(cities, rows int) string {
	var text strings.Builder
	for a := range rows {
		for b := range cities {
			fmt.Fprint(&text, max(a-b, b-a), ",")
		}
		text.WriteString("\n")
	}
	return text.String()
}

func TestASquareLargerThanTheSample(t *testing.T) {
	const cities = lines.HeadLines + 50
	square, triangle := wideMatrix(cities, cities), ""
	for line := range strings.Lines(square) {
		triangle += line[:strings.Index(","+line, ",0,")] + "0\n"
	}
	for _, text := range []string{square, triangle + "# the end"} {
		in := mustRead(t, text, Options{})
		for _, city := range rand.New(rand.NewPCG(1, 1)).Perm(cities) {
			if got := in.Weight(city, cities-1); got != float64(cities-1-city) || len(in.Cities) != cities {
				t.Fatalf("city %d of %d is %v from the last", city, len(in.Cities), got)
			}
		}
	}
}
