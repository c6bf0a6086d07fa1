package cityfile

import (
	"archive/zip"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

func readNoting(t *testing.T, text string, options Options) (in *instance.Instance, notices string) {
	t.Helper()
	options.Notice = func(notice string) { notices += notice + "\n" }
	return mustRead(t, text, options), notices
}

func TestNoRowIsDroppedOrAddedInSilence(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		cities  int
		notice  string
	}{
		{"0,1\n5,3\n6,1", Options{}, 3, "is taken as a city; --header yes"},
		{"0,1\n5,3\n6,1", Options{Header: "yes"}, 2, "columns 1 and 2"},
		{"0,1\n5.5,3.5\n6.5,1.5", Options{}, 2, "is taken as a header; --header no"},
		{"0,1\n5.5,3.5\n6.5,1.5", Options{Header: "no"}, 3, ""},
		{"0 1 2\n1 5.5 3.5\n2 6.5 1.5", Options{}, 2, "is taken as a header"},
		{"0 1 2\n1 5 3\n2 6 1", Options{}, 3, "is taken as a city"},
		{"Unnamed: 0,0,1\n0,5,3\n1,6,1", Options{}, 2, "is taken as a header"},
		{"2019,2020\n5.5,3.5\n6.5,1.5", Options{}, 3, "is taken as a city; --header yes"},
		{"3 2\n0 0\n5 7\n6 1", Options{}, 4, "is taken as a city; --header yes"},
		{"3 2\n0 0\n5 7\n6 1", Options{Header: "yes"}, 3, "columns 1 and 2"},
		{"name,x,y\nA,1,2\nB,3,4\nSum,4,6\nAverage,2,3", Options{}, 2, "the means of the rows above: line 5"},
		{"name,x,y\nA,1,2\nB,3,4\nMean Street,2,4", Options{}, 3, ""},
		{"lat,lon\n1,2\n,\n3,4", Options{}, 2, "only empty cells: line 3"},
		{"x,y\n1,2\n# 3,\"4", Options{}, 1, "left out as a comment: line 3"},
		{"2\n1 5\n3 4\nEND", Options{}, 2, "the count of cities"},
		{"customer,x,y\n101,0,0\n205,1,1\n103,4,4", Options{}, 3, `own ids (column 1, "customer")`},
		{"10 20 5\n11 5 2\n12 31 9", Options{}, 3, "if it is x, give --x"},
		{"0,12,13\n12,0\n13,23,0", Options{Matrix: true}, 3, "may not be taken: 1, first from city 2 to city 3"},
		{"0,-1,13\n-1,0,23\n13,23,0", Options{}, 3, "between rows 1 and 2 is -1"},
		{explicit("UPPER_ROW", "1 2 3 4 -1 6"), Options{}, 4, "between rows 2 and 4 is -1"},
		{edit("EOF", "9999999999"), Options{}, 3, "a number on its own is no city"},
		{edit("DIMENSION : 3", "", "SECTION\n", "SECTION "), Options{}, 3, ""},
		{`<gpx><wpt lat="1" lon="2"><wpt lat="3" lon="2"/></wpt><trkpt lat="5" lon="2"/></gpx>`, Options{}, 1, "are left out: 2"},
		{`{"type":"MultiPoint","coordinates":[[1,2],[]]}`, Options{}, 1, "empty lists of coordinates are left out: 1"},
		{`{"type":"Point","coordinates":[1,2]}`, Options{IDs: true}, 1, "--ids does not apply"},
		{"M48\nMETRIC\nT1C1\n%\nT1\n; #@! TO.N,GND\nX1.Y1.\nM30", Options{}, 1, ""},
		{"A,n/a,n/a\nB,1,2", Options{X: "2", Y: "3"}, 1, "taken as the header: line 1"},
		{"x,y\n1,2\n# 3,4\n#5,6\n# a remark", Options{}, 1, "2 rows are left out as a comment; the first is line 3"},
		{"x y\n# 3 4\n1 2", Options{}, 1, "left out as a comment: line 2"},
		{"id,x,y\n1,1,2\n# 2,3,4", Options{}, 1, "left out as a comment: line 3"},
		{"x,y\n1,2\nx,y\n3,4", Options{}, 2, "repeat of the header: line 3"},
		{"name,x,y\nA,,\nB,1,2\nC,NA,3\nD,NaN,NaN\nE,4,5", Options{SkipBlank: true}, 2, "3 rows are skipped"},
		{"x,y\n1,2\n3,\n4,5\n6,", Options{SkipBlank: true}, 2, "2 rows are skipped"},
		{"id,x,y\n1,1,2\n2,3,4", Options{}, 2, ""},
		{"3\nA,1,2\nB,,\nC,4,5", Options{SkipBlank: true}, 2, "the count of cities"},
		{"x y\n2\n1 5\n3 4", Options{}, 2, "the count of cities: line 2"},
		{"A,0x,0y\nB,1,2", Options{}, 1, "taken as the header: line 1"},
		{`"x" "y"` + "\n" + `"1" 5 2` + "\n" + `"2" 3 4`, Options{}, 2, "a field short"},
		{"| x | y |\n|---|--:|\n| 1 | 2 |\n| 3 | 4 |", Options{}, 2, ""},
		{"1 5 5\n2 6 7\n4 8 1", Options{}, 3, "--ids"},
		{edit("DIMENSION : 3", "", "3 500", "#3 500"), Options{}, 2, "left out as a comment: line 8"},
		{edit("EUC_2D", "GEOM"), Options{}, 3, "city 3 at latitude 500"},
	} {
		in, notices := readNoting(t, c.text, c.options)
		if len(in.Cities) != c.cities || !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
			t.Errorf("%q: %d cities and notices %q; want %d and %q", c.text, len(in.Cities), notices, c.cities, c.notice)
		}
	}
}

func TestATablesOwnIDs(t *testing.T) {
	const text = "stop id,zip,x,y\n7,90,1,2\n0,80,3,4"
	for column, want := range map[string][]int{"": {7, 0}, "zip": {90, 80}} {
		if in := mustRead(t, text, Options{IDs: true, IDColumn: column}); !slices.Equal(in.Numbers, want) {
			t.Errorf("column %q: %v", column, in.Numbers)
		}
	}
	wantError(t, text+"\n7,1,5,6", Options{IDs: true}, "line 4: id 7 is listed twice")
	wantError(t, text+"\nB2,1,5,6", Options{IDs: true}, `line 4: id "B2" is not a whole number (column 1, "stop id")`)
	wantError(t, "x,y\n1,2", Options{IDs: true}, "--id-column")
	for _, options := range []Options{{IDs: true}, {IDColumn: "1"}} {
		if in := mustRead(t, "3 0 0\n1 10 0\n4 10 10", options); !slices.Equal(in.Numbers, []int{3, 1, 4}) || in.Cities[1].X != 10 {
			t.Errorf("%+v: %+v", options, in)
		}
	}
}

func TestARefusalNamesTheCellAtFault(t *testing.T) {
	wantError(t, "name;lat;lon\nA;47,1° N;8,1° O\nB;47,2° N;8,3° O", Options{}, `line 2: coordinate "8,1° O" is not a number (column 3, "lon")`)
	wantError(t, "x y\n7\n1 5\n3 4", Options{}, "line 2: column 2 has no coordinate")
}

// Each of these starts with a city at 33.5 degrees south and 70.25 degrees west.
var degreeVariants = map[string]string{
	"signs":                "name,lat,lon\nA,-33.5°,-70.25 °\nB,1º,2 deg",
	"misread signs":        "lat,lon\n-33.5Â°,-70.25Â°\n1Â°,2Â°",
	"signs, no header":     "-33.5°,-70.25°\n1°,2°",
	"signs, x and y":       "x,y\n-70.25°,-33.5°\n1°,2°",
	"decimal commas":       "lat;lon\n-33,5°;-70,25°\n1°;2°",
	"hemispheres":          "70.25 W,33.5 S\n2.5 E,1.5 N",
	"hemispheres first":    "lat,lon\nS33.5,W 70.25°\nN1.5,E2.5",
	"hemispheres, blanks":  "Santiago de Chile 33.5 S 70.25 W\nB 1.5 N 2.5 E",
	"hemisphere columns":   "lat,ns,lon,ew\n33.5,S,70.25,W\n1,N,2,E",
	"minutes and seconds":  "lat,lon\n33°30'S,70°14'60\"W\n1°2′3″N,2°E",
	"minutes, blanks":      "33° 30' S 70° 15' W\n1° 2' N 2° 3' E",
	"letters alone":        "lat,lon\n33.5s,70.25w\n1N,2E",
	"colons":               "name,lat,lon\nA,-33:30,-70:15:00\nB,1:2:3,2:0:0",
	"blanks for marks":     "name,lat,lon\nA,33 30 0 S,W 70 15\nB,1 2 3 N,2 3 4 E",
	"letters for marks":    "lat;lon\n33d30m0sS;70d15mW\n1d2m3s;2d",
	"one cell, a height":   "name,gps\nA,\"-33.5, -70.25, 520\"\nB,\"1.5, 2.5, 0\"",
	"well-known, a height": "WKT,name\nPOINT Z (-70.25 -33.5 520),A\nPOINT Z (2.5 1.5 0),B",
	"one cell":             "name,where\nA,\"-33.5, -70.25\"\nB,\"1,2\"",
	"one cell alone":       "\"-33.5, -70.25\"\n\"1.5, 2\"",
	"one cell, tabs":       "id\tload\tGPS\n1\t5\t-33.5,-70.25\n2\t7\t1.5,2.5",
	"one cell, its order":  "name;lon/lat\nA;[-70.25, -33.5]\nB;[2, 1]",
	"one cell, letters":    "A,33.5°S 70.25°W\nB,1°N 2°E",
	"well-known text":      "WKT,name\nPOINT (-70.25 -33.5),A\nPOINT(2 1),B",
}

func TestDegreeVariants(t *testing.T) {
	for name, text := range degreeVariants {
		t.Run(name, func(t *testing.T) {
			in := mustRead(t, text, Options{})
			if p := in.Cities[0]; len(in.Cities) != 2 || math.Hypot(p.X+70.25, p.Y+33.5) > 1e-9 || in.Metric != instance.GreatCircle {
				t.Errorf("%v by %s", in.Cities, in.Metric)
			}
		})
	}
	if in := mustRead(t, degreeVariants["one cell"], Options{X: "where", Y: "where"}); in.Cities[0].X != -33.5 || in.Metric != instance.Euclidean {
		t.Errorf("with both flags on one column: %v by %s", in.Cities, in.Metric)
	}
}

func TestForeignFormatsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR":                      "a picture (.png)",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00":                 "workbook",
		"MATLAB 5.0 MAT-file\x00":                                  "a MATLAB file",
		`var stops = {"type": "Feature", "at": [1, 2]}`:            "the JSON is damaged",
		"SQLite format 3\x00\x10\x00":                              "a database",
		"\xfd7zXZ\x00\x00\x04":                                     "an archive (.xz)",
		"%PDF-1.4\n1 0 obj\n2 0 obj":                               "a document (.pdf)",
		"<?xml version='1.0'?>\n<kml><Document/></kml>":            "KML",
		"<?xml version='1.0'?><Workbook/>":                         "a workbook",
		"<?xml version='1.0'?><osm/>":                              `XML of the kind "osm"`,
		"<osm>\n<node lat='1' lon='2'/>":                           `XML of the kind "osm"`,
		"<!DOCTYPE html>\n<p>1 2 3":                                "a web page",
		`[["a"], ["b"]]`:                                           "JSON, but not GeoJSON",
		`{"cities": [1, 2]}`:                                       "JSON, but not GeoJSON",
		"  0\nSECTION\n  2\nHEADER\n":                              "a CAD drawing",
		"G04 made today*\n%FSLAX46Y46*%\nX1Y1D03*":                 "a Gerber file",
		"G21\nG90\nG0 X1 Y2\nG1 X3 Y4":                             "G-code",
		archive("[Content_Types].xml", "xl/worksheets/sheet1.xml"): "a workbook (.xlsx)",
	} {
		wantError(t, text, Options{}, want)
	}
}

func archive(names ...string) string {
	var file strings.Builder
	w := zip.NewWriter(&file)
	for _, name := range names {
		w.Create(name) // a Builder cannot fail
	}
	w.Close()
	return file.String()
}
