package plot

import (
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func TestNoLabelCoversAnotherOrLeavesThePicture(t *testing.T) {
	for _, cities := range []int{8, 90, 300} {
		in := instance.Clustered(cities, 1)
		for city := range cities {
			in.Names = append(in.Names, strings.Repeat("Wm東", 1+city%15))
		}
		d, err := newDrawing([]Route{{in, in.GivenTour()}}, nil)
		if err != nil || len(d.labels) < 8 {
			t.Fatalf("%d cities: %v", cities, err)
		}
		var boxes []image.Rectangle
		for _, l := range slices.Concat(d.labels, d.notes) {
			box := image.Rect(l.at.x, l.at.y-l.size*3/4, l.at.x+textWidth(l.text, l.size), l.at.y+l.size/5)
			if l.endsAt {
				box = box.Sub(image.Pt(box.Dx(), 0))
			}
			if slices.ContainsFunc(boxes, box.Overlaps) || !box.In(image.Rect(0, 0, d.size.x, d.size.y)) {
				t.Errorf("%d cities: %q lies at %v", cities, l.text, box)
			}
			boxes = append(boxes, box)
		}
	}
}

func TestAPictureShowsStartDirectionColoursAndUnit(t *testing.T) {
	route := func(name string, y float64) Route {
		in := &instance.Instance{Name: name, Unit: "mm", Metric: instance.Euclidean, Ends: instance.Ends{Open: true}}
		in.Cities = []instance.Point{{X: 0, Y: y}, {X: 60, Y: y}}
		return Route{in, instance.Tour{1, 0}}
	}
	d, err := newDrawing([]Route{route("north", 9), route("south", 0)}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var notes []string
	for _, note := range d.notes {
		notes = append(notes, note.text)
	}
	want := []string{"2 tours: 4 cities, length 120 mm", "start", "end", "10 mm", "north: 60 mm", "south: 60 mm"}
	if !slices.Equal(notes, want) || !slices.Equal(d.colours, []uint8{0, 0, 1, 1}) {
		t.Errorf("%q, in colours %v", notes, d.colours)
	}
	if ring := d.shapes[0].corners[0]; ring != d.at[1].vector()+markRadius {
		t.Errorf("the start is marked at %v", ring)
	}
	arrow := d.shapes[slices.IndexFunc(d.shapes, func(s shape) bool { return len(s.corners) == 3 })].corners
	if real(arrow[0]) >= real(arrow[1]) {
		t.Errorf("the arrow %v does not point left", arrow)
	}
}
