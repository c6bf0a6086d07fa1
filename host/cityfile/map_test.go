package cityfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

const (
	firstFeature  = `{"type":"Feature","properties":{"id":4,"NAME":"Łódź & co"},"geometry":{"type":"Point","coordinates":[19.5,51.75,200]}}`
	secondFeature = `{"geometry":{"coordinates":["-3",4e1],"type":"Point"},"properties":null,"id":"B","type":"Feature"}`
	firstPoint    = ` lat="51.75" lon="19.5"><ele>200</ele><link><name>no</name></link><name> Łódź &amp; <![CDATA[co]]></name>`
)

func collection(members string, features ...string) string {
	return `{"features":[` + strings.Join(features, ",") + `],` + members + `"type":"FeatureCollection"}`
}

func gpx(content, kind string) string {
	return strings.ReplaceAll(content, "POINTS", "<"+kind+firstPoint+"</"+kind+">\n<"+kind+" lon='-3' lat='40'><name>B</name></"+kind+">")
}

func TestMapVariants(t *testing.T) {
	want := &instance.Instance{Metric: instance.GreatCircle, Cities: []instance.Point{{X: 19.5, Y: 51.75}, {X: -3, Y: 40}}, Names: []string{"Łódź & co", "B"}}
	for text, notice := range map[string]string{
		gpx("<gpx>POINTS</gpx>", "wpt"):                                                                            "",
		gpx("\n<!-- saved -->\n<g:gpx xmlns:g='g'>POINTS</g:gpx>", "g:wpt"):                                        "",
		encoded(charmap.Windows1250, gpx("<?xml version='1.0' encoding='windows-1250'?><gpx>POINTS</gpx>", "wpt")): "",
		gpx("<?xml version='1.0' encoding='ISO-8859-1'?><gpx>POINTS</gpx>", "wpt"):                                 "",
		gpx("<gpx><rte><name>R</name>POINTS<rtept lat='51.75' lon='19.5'/></rte></gpx>", "rtept"):                  "along its lines",
		gpx("<gpx><trk><trkseg>POINTS</trkseg></trk></gpx>", "trkpt"):                                              "along its lines",
		gpx("<gpx>POINTS<trk><trkpt lat='1' lon='1'/></trk></gpx>", "wpt"):                                         "lines are left out: 1",

		collection("", firstFeature, secondFeature):                                                               "",
		collection(`"crs":{"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS84"}},`, firstFeature, secondFeature): "",
		"\x1e" + firstFeature + "\n\x1e" + secondFeature:                                                          "",
		"[" + firstFeature + "," + secondFeature + "]":                                                            "",
		collection("", firstFeature, `{"type":"Feature","geometry":null}`, secondFeature):                         "without a position are left out: 1",
		collection("", firstFeature, secondFeature, `{"type":"Polygon","coordinates":[[[0,0],[1,1],[0,0]]]}`):     "polygons are left out: 1",
	} {
		in, notices := readNoting(t, text, Options{})
		if diff := cmp.Diff(want, in); diff != "" || !strings.Contains(notices, notice) || notice == "" && notices != "" {
			t.Errorf("%s\nnotices %q\n%s", text, notices, diff)
		}
	}
}

func TestProjectedGeoJSONIsFlat(t *testing.T) {
	text := collection(`"crs":{"properties":{"name":"EPSG:27700"}},`, `{"type":"MultiPoint","coordinates":[[530000,180000],[1,2]]}`)
	if in, notices := readNoting(t, text, Options{}); in.Metric != instance.Euclidean || len(in.Cities) != 2 || !strings.Contains(notices, "27700") {
		t.Errorf("%+v, with notices %q", in, notices)
	}
}

func TestMapRefusals(t *testing.T) {
	point := func(coordinates string) string {
		return collection("", firstFeature, `{"type":"Feature","geometry":{"type":"Point","coordinates":`+coordinates+`}}`)
	}
	for _, c := range [][2]string{
		{"<gpx></gpx>", "no cities"},
		{"<gpx>\n<wpt lat='1'/></gpx>", "line 2: <wpt> has no lon"},
		{"<gpx><wpt lat='north' lon='1'/></gpx>", `lat "north" of <wpt>`},
		{"<gpx><wpt lat='NaN' lon='1'/></gpx>", "latitude NaN"},
		{"<gpx><wpt lat='1' lon='1'/>", "breaks off"},
		{"<gpx><wpt lat='1' lon='1'></gpx>", "ends inside"},
		{"<!DOCTYPE gpx [<!ENTITY a 'b'>]><gpx><name>&a;</name></gpx>", "the XML is damaged"},
		{"<gpx>" + strings.Repeat("<a>", 100), "levels of nesting"},
		{"<gpx><!--" + strings.Repeat("a", 5<<20), "limit of 4 MiB"},
		{point("[30,100]"), "feature 2: latitude 100"},
		{point("[30]"), "feature 2: a position has only one"},
		{point("[30,null]"), `feature 2: coordinate "null"`},
		{point("[1e999,0]"), "not a finite number"},
		{point("[[1,2]]"), "not nested as those of a Point"},
		{point("[1,2]")[:200], "breaks off"},
		{point("[1 2]"), "the JSON is damaged"},
		{point(strings.Repeat("[", 100)), "levels of nesting"},
		{`{"name":"` + strings.Repeat("a", 5<<20), "limit of 4 MiB"},
		{`{"type":"Topology"}`, `type "Topology"`},
	} {
		wantError(t, c[0], Options{}, c[1])
	}
}

func TestAPolygonIsVisitedAtItsCentre(t *testing.T) {
	const square, corner = "[[0,0],[4,0],[4,4],[0,4],[0,0]]", "[[0,0],[2,0],[2,2],[0,2]]"
	for geometry, want := range map[string]string{
		`"Polygon","coordinates":[[[0,0],[1,0],[2,0],[4,0],[4,4],[0,4]]]`:             "2 2",
		`"Polygon","coordinates":[` + square + "," + corner + `]`:                     "2.333 2.333",
		`"MultiPolygon","coordinates":[[` + square + `],[[[6,0],[6,2],[8,2],[8,0]]]]`: "3 1.8",
		`"Polygon","coordinates":[[[179,0],[-177,0],[-177,2],[179,2]]]`:               "-179 1",
		`"Polygon","coordinates":[[[1,1],[3,3],[1,1]]]`:                               "2 2",
	} {
		in := mustRead(t, `{"type":`+geometry+`}`, Options{PolygonCentres: true})
		if got := fmt.Sprintf("%.4g %.4g", in.Cities[0].X, in.Cities[0].Y); got != want || len(in.Cities) != 1 {
			t.Errorf("%s: %v", geometry, in.Cities)
		}
		wantError(t, `{"type":`+geometry+`}`, Options{}, "--polygon-centres")
	}
}

func FuzzMaps(f *testing.F) {
	polygon := `{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1]],[[0,0],[1,1]]]]}`
	fuzzBatch(f, Options{KeepRecords: true, PolygonCentres: true},
		collection("", firstFeature, secondFeature, polygon), gpx("<gpx>POINTS</gpx>", "wpt"))
}
