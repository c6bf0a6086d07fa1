package tourfile

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func square() *instance.Instance {
	return &instance.Instance{
		Name: "square", Metric: instance.Euclidean,
		Cities: []instance.Point{{X: 0, Y: 0}, {X: 1, Y: 1}, {X: 0, Y: 1}, {X: 1, Y: 0}},
	}
}

var roundTheSquare = instance.Tour{0, 2, 1, 3}

var tourVariants = map[string]string{
	"one to a line":      "NAME : t\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n1\n3\n2\n4\n-1\nEOF\n",
	"all on one line":    "dimension:4\r\ntour_section\r\n 1 3\t2 4 -1 EOF",
	"two ends":           "TOUR_SECTION 1 3 2 4\n-1\n-1",
	"bare":               "1\n3\n2\n4",
	"list":               "[1, 3, 2, 4]",
	"back to the start":  "1 3 2 4 1",
	"from zero":          "0 2 1 3",
	"count, from zero":   "4\n0 2 1 3",
	"linkern":            "4 4\n0 2 1\n2 1 1\n1 3 1\n3 0 1\n",
	"from numpy":         "0.0e+00\n2.0e+00\n1.0e+00\n3.0e+00",
	"below a title":      "sep=;\nRound 2\nstop;number\n1;1.0\n2;3.0\n3;2.0\n4;4.0",
	"a header in a name": "NAME : a,number\nTOUR_SECTION\n1 3 2 4",
	"saved again":        "\ufeffstop;\"Number\";name\r\n1;1;a\r\n2;3;\"b;\nc\"\r\n;;\r\n3;2;d\r\n4;4;e",
}

func TestReadVariants(t *testing.T) {
	for name, text := range tourVariants {
		got, err := Read(strings.NewReader(text), square())
		if diff := cmp.Diff(roundTheSquare, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestReadRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "empty",
		"NAME : t":                 "no tour",
		"1\n2\n2\n4":               "line 3: the tour visits city 2 twice, first on line 2",
		"1 2 4":                    "misses city 3",
		"1 2 3\n9":                 "line 2: the instance has no city 9",
		"1 2 3 4 2 3":              "more stops",
		"1 2 3 4.5":                `"4.5" is not a city number`,
		"DIMENSION : 5\n1 2 3 4":   "line 1: DIMENSION",
		"1 2 3 4 -1\n4 3 2 1 -1":   "line 2: a second tour",
		"5 5\n0 1 1\n1 2 1\n2 3 1": "line 1: the tour is of 5 cities",
		"4 4\n0 1 1\n2 3 1":        "line 3: the edge starts at",
		"4 4\n0 1 1\n1 9 1":        "line 3: the instance has no city 9",
		"<gpx></gpx>":              "latitudes and longitudes",
		"NODE_COORD_SECTION\n1 2":  "a file of cities",
	} {
		if _, err := Read(strings.NewReader(text), square()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWrite(t *testing.T) {
	in := square()
	in.Name, in.Numbers, in.Names = "a\nEOF", []int{0, 10, 20, 35}, []string{"=1+1", "", `b, "c"`, "@Köln"}
	for want, write := range map[string]func(io.Writer, *instance.Instance, instance.Tour) error{
		"NAME : a EOF.tour\nCOMMENT : Length = 4\nTYPE : TOUR\nDIMENSION : 4\nTOUR_SECTION\n0\n20\n10\n35\n-1\nEOF\n": WriteTSPLIB,
		"stop,number,name,x,y\n1,0,'=1+1,0,0\n2,20,\"b, \"\"c\"\"\",0,1\n3,10,10,1,1\n4,35,'@Köln,1,0\n":              WriteCSV,
	} {
		var file bytes.Buffer
		if err := write(&file, in, roundTheSquare); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, file.String()); diff != "" {
			t.Error(diff)
		}
		got, err := Read(&file, in)
		if diff := cmp.Diff(roundTheSquare, got); err != nil || diff != "" {
			t.Errorf("reading back: %v\n%s", err, diff)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range tourVariants {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if tour, err := Read(strings.NewReader(text), square()); err == nil && square().Check(tour) != nil {
			t.Fatalf("accepted %v", tour)
		}
	})
}
