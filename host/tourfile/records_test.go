package tourfile

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func withRecords(t *testing.T, text string) *instance.Instance {
	t.Helper()
	in, err := cityfile.Read(strings.NewReader(text), cityfile.Options{KeepRecords: true})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return in
}

const (
	ownTable   = "name,lat,lon,stop,note\nMill,47,8,yes,\"<b> & \"\"c\"\"\nd\"\nInn,48,9,no"
	ownGeoJSON = `{"type":"Feature","id":7,"geometry":{"type":"MultiPoint","coordinates":[[8,47],[9,48]]},` +
		`"properties":{"title":"Mill","number":1.50,"tags":{"a":[1,{},"b"]},"open":true,"gate":null}}`
	ownGPX = `<gpx xmlns:g="urn:g"><wpt lat="47" lon="8"><ele>410</ele><desc>a &lt; b</desc><link href="x?a&amp;b"/>` +
		`<extensions><g:Phone kind="home">12</g:Phone></extensions></wpt><wpt lat="48" lon="9"><name>Inn</name></wpt></gpx>`
)

func TestPlacesKeepTheirOwnProperties(t *testing.T) {
	for _, c := range []struct{ text, path, want string }{
		{ownTable, "o.csv", "latitude,name_in,lat,lon,stop_in,note,leg,distance\n1,1,Mill,8,47,Mill,47,8,yes,\"<b> & \"\"c\"\"\nd\",0,0\n"},
		{ownTable, "o.geojson", `"name":"Inn","lat":"48","lon":"9","stop_in":"no","note":""}`},
		{ownTable, "o.gpx", "stop: yes&#xA;note: &lt;b&gt; &amp; &#34;c&#34;&#xA;d</desc>"},
		{ownGeoJSON, "o.geojson", `"id":7,"properties":{"stop":2,"number":2,"name":"Mill","title":"Mill","number_in":1.50,` +
			`"tags":{"a":[1,{},"b"]},"open":true,"gate":null}`},
		{ownGeoJSON, "o.csv", `id,title,number_in,tags,open,gate,leg,distance` + "\n" + `1,1,Mill,8,47,7,Mill,1.50,"{""a"":[1,{},""b""]}",true,,0,0`},
		{ownGPX, "o.gpx", `<ele>410</ele><name>1</name><desc>a &lt; b</desc><link href="x?a&amp;b"></link>` +
			`<extensions><g:Phone kind="home" xmlns:g="urn:g">12</g:Phone></extensions></wpt>`},
		{ownGPX, "o.geojson", `"ele":"410","desc":"a \u003c b","link":"x?a\u0026b","Phone":"12"`},
	} {
		in := withRecords(t, c.text)
		write, err := WriterFor(c.path, in)
		var file strings.Builder
		if err := errors.Join(err, write(&file, in, in.GivenTour())); err != nil || !strings.Contains(file.String(), c.want) {
			t.Errorf("%s lacks %s: %v\n%s", c.path, c.want, err, &file)
		}
		if tour, err := Read(strings.NewReader(file.String()), in); err != nil || !slices.Equal(tour, in.GivenTour()) {
			t.Errorf("%s reads back as %v: %v", c.path, tour, err)
		}
	}
}

func TestASeriesReadsBack(t *testing.T) {
	instances := []*instance.Instance{withRecords(t, ownTable), withRecords(t, "lat,lon,note,door\n1,2,a,b\n3,4,c,d\n5,6,e,f")}
	instances[0].Name, instances[1].Name = "=north", "south"
	tours := []instance.Tour{{1, 0}, {2, 0, 1}}
	written := func(path string) string {
		var file strings.Builder
		s, err := NewSeries(&file, path)
		if err := errors.Join(err, s.Add(instances[0], tours[0]), s.Add(instances[1], tours[1]), s.End()); err != nil {
			t.Fatal(err)
		}
		return file.String()
	}
	reports := `{"version":1,"name":"=north","tour":[2,1]}` + "\n" + `{"version":1,"name":"bad","tour":null}` + "\n" +
		`{"version":1,"name":"south","tour":[3,1,2]}`
	for _, text := range []string{written("o.tour"), written("o.csv"), reports} {
		var got []instance.Tour
		for listed, err := range (Options{}).ReadSeries(strings.NewReader(text)) {
			tour, unsound := listed.Of(instances[len(got)])
			if err != nil || unsound != nil || !listed.IsFor(instances[len(got)]) || listed.IsFor(instances[1-len(got)]) {
				t.Fatalf("%v, %v, for %q in\n%s", err, unsound, listed.Name, text)
			}
			got = append(got, tour)
		}
		if diff := cmp.Diff(tours, got); diff != "" {
			t.Errorf("%s\n%s", text, diff)
		}
	}
	if text := written("o.csv"); !strings.Contains(text, ",note,door,leg,distance,instance\n") || !strings.Contains(text, "\n1,3,e,6,5,,5,6,,e,f,0,0,south\n") {
		t.Error(text)
	}
	for _, path := range []string{"o.gpx", "o.geojson"} {
		if text := written(path); len(withRecords(t, text).Cities) != 5 || strings.LastIndex(text, "<wpt") > strings.Index(text, "<rte>") {
			t.Error(text)
		}
	}
}

func FuzzSeries(f *testing.F) {
	f.Add("stop,number,instance\n1,1,a\n2,2,b")
	f.Add("NAME : a.tour\nTOUR_SECTION\n1\n3\n2\n4\n-1\nEOF")
	f.Add(`{"version":1,"name":"a","tour":[1,2,3,4]}`)
	f.Add(`<svg><path d="M0 0L0 -1L1 -1L1 0Z"/></svg>`)
	f.Fuzz(func(t *testing.T, text string) {
		wantSound := func(tour instance.Tour, err error) {
			if err == nil && square().Check(tour) != nil {
				t.Errorf("%v passes for a tour", tour)
			}
		}
		wantSound(Read(strings.NewReader(text), square()))
		for listed := range (Options{}).ReadSeries(strings.NewReader(text)) {
			wantSound(listed.Of(square()))
		}
	})
}
