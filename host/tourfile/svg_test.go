package tourfile

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func TestALineIsDrawnOnItsOwnPage(t *testing.T) {
	for text, want := range map[string]string{
		`<svg width='9"' viewBox="0 0 9 9"><circle cx="1" cy="2"/><circle cx="3" cy="4"/></svg>`: `width="9&#34;" viewBox="0 0 9 9">`,
		"x,y\n0mm,0mm\n50mm,20mm": `width="52mm" height="22mm" viewBox="-1 -21 52 22">`,
	} {
		in := withRecords(t, text)
		var file strings.Builder
		if err := WriteSVG(&file, in, instance.Tour{1, 0}); err != nil || !strings.Contains(file.String(), want) || strings.Count(file.String(), "<") != 4 {
			t.Errorf("%v\n%s", err, &file)
		}
		if tour, err := Read(strings.NewReader(file.String()), in); err != nil || tour[0] != 1 {
			t.Errorf("%s reads back as %v: %v", &file, tour, err)
		}
	}
}

func crossings(in *instance.Instance, tour instance.Tour) (count int) {
	side := func(a, b, c int) float64 {
		p, q, r := in.Cities[a], in.Cities[b], in.Cities[c]
		return (q.X-p.X)*(r.Y-p.Y) - (q.Y-p.Y)*(r.X-p.X)
	}
	for a, b := range in.Edges(tour) {
		for c, d := range in.Edges(tour) {
			if side(a, b, c)*side(a, b, d) < 0 && side(c, d, a)*side(c, d, b) < 0 {
				count++
			}
		}
	}
	return count
}

func TestNoEdgeOfALineCrossesAnother(t *testing.T) {
	for seed := range uint64(60) {
		random, in := rand.New(rand.NewPCG(seed, 0)), &instance.Instance{Metric: instance.Euclidean}
		places := []int{3, 12, 1000}[seed%3] // few give equal points and edges along each other
		for range 1 + random.IntN(250) {
			in.Cities = append(in.Cities, instance.Point{X: float64(random.IntN(places)), Y: float64(random.IntN(places))})
		}
		given := in.GivenTour()
		if last := len(given) - 1; seed%2 == 0 {
			in.Ends = instance.Ends{Start: new(int), End: &last}
		}
		tour := Fit("line.SVG", in, given)
		if in.Check(tour) != nil || tour[0] != 0 || in.Length(tour) > in.Length(given) || crossings(in, tour) > 0 {
			t.Fatalf("seed %d: %v, with %d crossings", seed, in.Check(tour), crossings(in, tour))
		}
		if in.Fixed = [][2]int{{0, 1}}; len(given) > 3 && in.Check(Fit("line.svg", in, given)) != nil {
			t.Fatalf("seed %d: a fixed edge is cut", seed)
		}
	}
}
