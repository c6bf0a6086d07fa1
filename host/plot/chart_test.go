package plot_test

import (
	"bytes"
	"encoding/xml"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/plot"
)

func TestAChartSpacesDecadesEvenlyAndKeepsTextAsText(t *testing.T) {
	const name = `<b> & "more"`
	var svg bytes.Buffer
	chart := plot.Chart{Curves: []plot.Curve{{Name: name, Marks: []plot.Mark{{X: 3, Y: 1.06}, {X: 30, Y: 1.04}, {X: 300, Y: 1.02}}}}}
	if err := chart.SVG(&svg); err != nil {
		t.Fatal(err)
	}
	var drawn struct {
		Texts []string `xml:"text"`
		Marks []struct {
			X float64 `xml:"cx,attr"`
			Y float64 `xml:"cy,attr"`
		} `xml:"circle"`
	}
	if err := xml.Unmarshal(svg.Bytes(), &drawn); err != nil || len(drawn.Marks) != 3 || !slices.Contains(drawn.Texts, name) {
		t.Fatalf("error %v in:\n%s", err, &svg)
	}
	a, b, c := drawn.Marks[0], drawn.Marks[1], drawn.Marks[2]
	if a.X >= b.X || a.Y >= b.Y || math.Hypot(a.X+c.X-2*b.X, a.Y+c.Y-2*b.Y) > 0.5 {
		t.Errorf("the marks do not fall evenly to the right: %v", drawn.Marks)
	}
}

func TestAChartRefusesWhatItCannotPlace(t *testing.T) {
	for _, marks := range [][]plot.Mark{nil, {{X: 0, Y: 1}}, {{X: 1, Y: math.NaN()}}, {{X: math.Inf(1)}}} {
		if (plot.Chart{Curves: []plot.Curve{{Marks: marks}}}).SVG(io.Discard) == nil {
			t.Errorf("%v was drawn", marks)
		}
	}
}
