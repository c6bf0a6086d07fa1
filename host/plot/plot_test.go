package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

type picture struct {
	Title string `xml:"title"`
	Paths []struct {
		Stroke string `xml:"stroke,attr"`
		D      string `xml:"d,attr"`
	} `xml:"g>path"`
	Dots  []string `xml:"circle>title"`
	Texts []string `xml:"text"`
	size  int
}

func draw(t *testing.T, in *instance.Instance, clusters [][]int) picture {
	t.Helper()
	tour := make(instance.Tour, len(in.Cities))
	for i := range tour {
		tour[i] = i
	}
	var file bytes.Buffer
	if err := SVG(&file, in, tour, clusters); err != nil {
		t.Fatal(err)
	}
	p := picture{size: file.Len()}
	if err := xml.Unmarshal(file.Bytes(), &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTheTourIsClosedAndColouredByCluster(t *testing.T) {
	in := &instance.Instance{Cities: []instance.Point{{X: -1, Y: 0}, {X: 1, Y: 0}, {X: 1, Y: 1}}}
	var got []string
	for _, path := range draw(t, in, [][]int{{0, 1}, {2}}).Paths {
		got = append(got, path.Stroke+" "+path.D)
	}
	want := []string{palette[0] + " M400 8400l 16000 0 0 -8000", palette[1] + " M16400 400l -16000 8000"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyTheEdgesThatCountAreDrawn(t *testing.T) {
	cities := []instance.Point{{X: 0}, {X: 1}, {X: 2}, {X: 4}}
	for want, in := range map[string]*instance.Instance{
		"M400 400l 4000 0 4000 0 8000 0":    {Cities: cities, Ends: instance.Ends{Open: true}},
		"M400 400l 4000 0M8400 400l 8000 0": {Cities: cities, Batches: [][]int{{0, 1}, {2, 3}}},
	} {
		got := ""
		for _, path := range draw(t, in, nil).Paths {
			got += path.D
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAPNGHasTheEdgesOfThePathAndNoOthers(t *testing.T) {
	in := &instance.Instance{Cities: []instance.Point{{X: 0, Y: 1}, {X: 1, Y: 1}, {X: 1}}, Names: []string{"\x1b", "Köln", "東京"}}
	for _, in.Ends.Open = range []bool{false, true} {
		var file bytes.Buffer
		if err := PNG(&file, in, instance.Tour{0, 1, 2}, [][]int{{0}, {1, 2}}); err != nil {
			t.Fatal(err)
		}
		image, err := png.Decode(&file)
		if err != nil {
			t.Fatal(err)
		}
		colour := func(x, y float64) string {
			r, g, b, _ := image.At(int((margin+x*side)*dotsPerUnit), int((margin+y*side)*dotsPerUnit)).RGBA()
			return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
		}
		want := []string{palette[0], palette[1], palette[1], palette[1]}
		if in.Ends.Open {
			want[3] = "#ffffff"
		}
		if diff := cmp.Diff(want, []string{colour(0.5, 0), colour(1, 0.5), colour(1, 1), colour(0.5, 0.5)}); diff != "" {
			t.Errorf("open %v:\n%s", in.Ends.Open, diff)
		}
	}
}

func TestLongEdgesOnTheGlobeBend(t *testing.T) {
	for size, bent := range map[float64]bool{1: false, 80: true} {
		in := &instance.Instance{Metric: instance.Geom, Cities: []instance.Point{{}, {X: size}, {Y: size}}}
		if p := draw(t, in, nil); (len(strings.Fields(p.Paths[0].D)) > 2+2*3) != bent || len(p.Dots) != 3 {
			t.Errorf("%v degrees: %+v", size, p)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	names := []string{"</text><b>A & B</b>", `"Köln" ]]>`}
	p := draw(t, &instance.Instance{Name: "<i>\x1b", Cities: make([]instance.Point, 2), Names: names}, nil)
	if diff := cmp.Diff(names, p.Dots) + cmp.Diff(names, p.Texts[:2]); diff != "" || !strings.HasPrefix(p.Title, "<i>") {
		t.Errorf("title %q\n%s", p.Title, diff)
	}
}

func TestALargeTourStaysLight(t *testing.T) {
	const cities = 100_000
	in := &instance.Instance{}
	for i := range cities {
		in.Cities = append(in.Cities, instance.Point{X: float64(i % 316), Y: float64(i / 316)})
	}
	p, segments := draw(t, in, nil), 0
	for _, path := range p.Paths {
		segments += len(strings.Fields(path.D))/2 - 1
	}
	if segments != cities || p.size > 1<<20 || len(p.Paths)+len(p.Dots) > 100 {
		t.Errorf("%d segments in %d bytes, %d paths and %d dots", segments, p.size, len(p.Paths), len(p.Dots))
	}
}
