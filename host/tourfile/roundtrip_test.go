package tourfile

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func mustReadCities(t *testing.T, text string) *instance.Instance {
	t.Helper()
	in, err := cityfile.Read(strings.NewReader(text), cityfile.Options{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return in
}

func written(t testing.TB, write Writer, in *instance.Instance, tour instance.Tour) string {
	t.Helper()
	var file strings.Builder
	if err := write(&file, in, tour); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// savedAgain returns a file as it is, and as other programs might save it.
func savedAgain(text string) []string {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	lines := func(ending string) string { return strings.ReplaceAll(text, "\n", ending) }
	return []string{text, utf16, "\ufeff" + lines("\r\n"), lines("\r"), "\n " + lines(" \n\n\t") + "\x1a"}
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// places returns cities with awkward names, of which some lie together, at a pole or on the date line.
func places(random *rand.Rand) *instance.Instance {
	in := &instance.Instance{Name: `<"trip">`, Metric: instance.GreatCircle, Ends: instance.Ends{Open: random.IntN(2) == 0}}
	for city := range 1 + random.IntN(12) {
		x, y := 360*random.Float64()-180, 180*random.Float64()-90
		in.Cities = append(in.Cities, instance.Point{X: oneOf(random, x, x, -180, 1e-9), Y: oneOf(random, y, y, 90, 0)})
		in.Names = append(in.Names, fmt.Sprint(oneOf(random, "</name>&amp;", `"},\`, "]]>Köln\n東京", "=1", "TYPE : TSP\nM48\n"), city))
	}
	return in
}

func TestMapsSurviveARoundTrip(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		in := places(random)
		tour := instance.Tour(random.Perm(len(in.Cities)))
		want := &instance.Instance{Name: in.Name, Metric: in.Metric}
		for _, city := range tour {
			want.Cities, want.Names = append(want.Cities, in.Cities[city]), append(want.Names, in.Names[city])
		}
		for _, text := range savedAgain(written(t, []Writer{WriteGPX, WriteGeoJSON}[seed%2], in, tour)) {
			back, err := Read(strings.NewReader(text), in)
			// A line has no names, so cities in one place may change places.
			samePlace := func(a, b int) bool { return in.Cities[a] == in.Cities[b] }
			if diff := cmp.Diff(want, mustReadCities(t, text)); diff != "" || err != nil || !slices.EqualFunc(tour, back, samePlace) {
				t.Fatalf("seed %d: tour %v came back as %v, %v\n%s", seed, tour, back, err, diff)
			}
		}
	}
}

func TestALineIsCutAtTheDateLine(t *testing.T) {
	in := &instance.Instance{Metric: instance.Geom, Cities: []instance.Point{{X: 0, Y: 170}, {X: 40, Y: -150}}, Ends: instance.Ends{Open: true}}
	text := written(t, WriteGeoJSON, in, instance.Tour{0, 1})
	if !strings.Contains(text, "[[[170,0],[180,10]],[[-180,10],[-150,40]]]") || !json.Valid([]byte(text)) {
		t.Error(text)
	}
}

func TestDrillFilesSurviveARoundTrip(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		number := oneOf(random, "%d", "%06d", "%d.25")
		text := "M48\n" + oneOf(random, "METRIC,LZ", "INCH,TZ", "M72") + "\nT1C0.8\nT2C1\nT3C2\n%\nT1\nX1Y1\n"
		for range random.IntN(30) {
			x, y := fmt.Sprintf("X"+number, 100+random.IntN(200)), fmt.Sprintf("Y"+number, random.IntN(900))
			text += oneOf(random, x+y, x+y, x, y, "T1", "T2", "T3", "; a remark", x+y+"\nR2"+x, x+"G85"+y) + "\n"
		}
		for _, saved := range savedAgain(text + "M30\n") {
			in := mustReadCities(t, saved)
			if diff := cmp.Diff(mustReadCities(t, text).Cities, in.Cities); diff != "" {
				t.Fatalf("seed %d, saved again:\n%s", seed, diff)
			}
			checkDrillRoundTrip(t, in)
		}
	}
}

func checkDrillRoundTrip(t *testing.T, in *instance.Instance) {
	tour := reversed(in)
	text := written(t, WriteDrill, in, tour)
	back := mustReadCities(t, text)
	sameHole := func(a, b int) bool { return in.Cities[a] == back.Cities[b] && in.Names[a] == back.Names[b] }
	again, err := Read(strings.NewReader(text), in)
	if !slices.EqualFunc(tour, slices.Concat(back.Batches...), sameHole) || err != nil || in.Length(again) != in.Length(tour) {
		t.Fatalf("%v in the order %v came back as %v, %v from\n%s", in.Cities, tour, back.Cities, err, text)
	}
}

// fuzzMap holds whatever map is accepted to surviving a round trip.
func fuzzMap(f *testing.F, write Writer, seeds ...string) {
	for _, text := range append(seeds, written(f, write, places(rand.New(rand.NewPCG(4, 0))), instance.Tour{0})) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		in, err := cityfile.Read(strings.NewReader(text), cityfile.Options{})
		if err != nil || in.Metric != instance.GreatCircle {
			return
		}
		tour := make(instance.Tour, len(in.Cities))
		for city := range tour {
			tour[city] = city
		}
		back := mustReadCities(t, written(t, write, in, tour))
		if len(back.Cities) != len(tour) || !(math.Abs(back.Length(tour)-in.Length(tour)) < 1e-3) {
			t.Fatalf("%v came back as %v", in.Cities, back.Cities)
		}
	})
}

func FuzzGPX(f *testing.F) {
	fuzzMap(f, WriteGPX, `<gpx><trk><trkseg><trkpt lat="1" lon="200"/><trkpt lat="2,5" lon="3"></trkpt></trkseg></trk></gpx>`)
}

func FuzzGeoJSON(f *testing.F) {
	fuzzMap(f, WriteGeoJSON, `{"type":"GeometryCollection","geometries":[{"type":"MultiLineString","coordinates":[[[1,2],[180,4]],[[5,6]]]}]}`)
}

func FuzzDrill(f *testing.F) {
	for text := range drillFiles {
		f.Add(words(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if in, err := cityfile.Read(strings.NewReader(text), cityfile.Options{}); err == nil && in.Program != nil && len(in.Cities) < 500 {
			checkDrillRoundTrip(t, in)
		}
	})
}
