package main

import (
	"image/png"
	"os"
	"strings"
	"testing"
)

func tsplib(kind, data string) string {
	return "NAME : t\nTYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : " + kind + "\n" + data + "\nEOF\n"
}

// peoplesFiles each stand for a kind of file that people bring.
var peoplesFiles = map[string]string{
	"world8.csv": "name,lat,lon\nBeijing,39.9,116.4\nSingapore,1.4,103.8\nMoscow,55.8,37.6\nSantiago,-33.4,-70.7\n" +
		"NewYork,40.7,-74\nSydney,-33.9,151.2\nRio,-22.9,-43.2\nParis,48.9,2.4\n",
	"pandas-header.csv":       "0,1\n50.5,30.3\n60.6,10.1\n30.3,70.7\n90.9,90.9\n",
	"hash-name.csv":           "name,x,y\n# 1 Dock,0,0\nB,10,0\nC,10,10\nD,0,10\n",
	"xyz-no-header.txt":       "10 20 0\n30 5 0\n44 31 0\n57 40 0\n",
	"count-then-sentinel.txt": "4\n0 0\n10 0\n10 10\n0 10\n9999999999\n",
	"degree-sign.csv":         "name,lat,lon\nA,47.1°,8.1°\nB,47.2°,8.3°\nC,47.3°,8.0°\n",
	"latlon-one-cell.csv":     "name,coordinates\nA,\"47.1, 8.1\"\nB,\"47.2, 8.3\"\nC,\"47.3, 8.0\"\n",
	"blank-row.csv":           "name,lat,lon\nA,47.1,8.1\nB,,\nC,47.3,8.0\nD,47.0,8.4\n",
	"ids-from-zero.csv":       "CityId,X,Y\n0,0,0\n1,10,10\n2,10,0\n3,0,10\n",
	"ids-unordered.csv":       "id,x,y\n3,0,0\n1,10,0\n4,10,10\n2,0,10\n",
	"unit-square.tsp":         tsplib("EUC_2D", "NODE_COORD_SECTION\n1 0.1 0.1\n2 0.4 0.1\n3 0.4 0.4\n4 0.1 0.4"),
	"geo-out-of-range.tsp":    tsplib("GEO", "NODE_COORD_SECTION\n1 500 400\n2 650 200\n3 350 700\n4 750 350"),
	"geom.tsp":                tsplib("GEOM", "NODE_COORD_SECTION\n1 47.37 8.54\n2 48.85 2.35\n3 52.52 13.4\n4 41.9 12.5"),
	"matrix-only.tsp":         tsplib("EXPLICIT", "EDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 3 0 5 4 0 4 5 3 0"),
	"waypoints.gpx":           `<?xml version="1.0"?><gpx><wpt lat="47.1" lon="8.1"/><wpt lat="47.2" lon="8.3"/><wpt lat="47.3" lon="8.0"/></gpx>`,
	"holes.drl":               "M48\nMETRIC,TZ\nT1C0.800\nT2C1.000\n%\nG90\nG05\nT1\nX30.0Y20.0\nX10.5Y20.0\nX30.0Y5.5\nT2\nX12.0Y7.0\nM30\n",
	"square.csv":              "x,y\n0,0\n10,0\n10,10\n0,10\n",
	"escape.csv":              "name,x,y\n\x1b[2J,0,0\n\x1b=1,1,1\n",
	"edge-list.tour":          "4 4\n0 1 10\n1 2 10\n2 3 10\n3 0 10\n",
	"in-order.tour":           "1 2 3 4",
	"by-id.tour":              "3 1 4 2",
}

func TestPeoplesFiles(t *testing.T) {
	inFolderWith(t, peoplesFiles)
	for _, c := range []struct{ command, stdout, stderr string }{
		{"solve world8.csv", "length    46920.6", ""},
		{"solve world8.csv --effort fast", "finished  by a search on the host", ""},
		{"solve pandas-header.csv", "cities    4", "taken as a header"},
		{"solve hash-name.csv", "cities    4\nlength    40 ", "starts with #"},
		{"solve xyz-no-header.txt", "length    120.75", "columns 1 and 2 are taken as x and y"},
		{"solve count-then-sentinel.txt", "length    40 ", "9999999999"},
		{"solve degree-sign.csv", "cities    3\nlength    67.48", ""},
		{"solve latlon-one-cell.csv", "cities    3\nlength    67.48", "latitude and longitude"},
		{"solve blank-row.csv --skip-blank", "cities    3", "1 row is skipped"},
		{"solve ids-from-zero.csv", "length    40 ", "--ids"},
		{"solve ids-from-zero.csv --ids --start 0 --end 3 --tour -", "SECTION\n0\n2\n1\n3\n", "length    30 "},
		{"length ids-unordered.csv by-id.tour", "length    48.28", "--ids"},
		{"length ids-unordered.csv by-id.tour --ids", "length    40 ", ""},
		{"solve unit-square.tsp -q", "length    0 ", "4 edges round to 0"},
		{"solve geo-out-of-range.tsp -q", "cities    4", "out of range"},
		{"solve geom.tsp", "length    3236202 (GEOM)", ""},
		{"length matrix-only.tsp in-order.tour", "length    14 ", ""},
		{"solve matrix-only.tsp", "length    14 ", ""},
		{"solve matrix-only.tsp --backend verilator", "hardware  none took part", ""},
		{"solve matrix-only.tsp --tour m.csv --json", `"backend":"host"`, ""},
		{"solve waypoints.gpx", "cities    3\nlength    67.48", ""},
		{"solve holes.drl --tour -", "T1\nX10.5Y20.0\nX30.0Y20.0\nX30.0Y5.5\nT2", "length    34 "},
		{"length holes.drl holes.drl", "length    43.8", ""},
		{"length square.csv edge-list.tour", "length    40 ", ""},
		{"solve square.csv --open --tour open.tour", "length    30 ", ""},
		{"length square.csv open.tour", "length    40 ", "add --open"},
		{"solve escape.csv --tour escape-out.csv", "cities    2", ""},
	} {
		o := succeed(t, "", strings.Fields(c.command)...)
		if !strings.Contains(o.stdout, c.stdout) || !strings.Contains(o.stderr, c.stderr) || c.stderr == "" && o.stderr != "" {
			t.Errorf("%+v: got %+v", c, o)
		}
	}
	if csv := contents(t, "escape-out.csv"); strings.Contains(csv, "\x1b") || !strings.Contains(csv, "' =1") {
		t.Errorf("the names are not plain text: %q", csv)
	}
	wantRefusal(t, "solve blank-row.csv", "--skip-blank")
}

func TestAnOutputHasTheFormatThatItsNameSays(t *testing.T) {
	inFolderWith(t, peoplesFiles)
	for command, want := range map[string]string{
		"solve square.csv --tour o.gpx --plot o.png": "these cities have none",
		"solve square.csv --tour o.drl":              "not from a drill file",
		"solve square.csv --tour o.xlsx":             "a workbook",
		"solve square.csv --tour o.tsv":              "use .csv",
		"solve square.csv --plot o.jpg":              ".svg or .png",
		"solve matrix-only.tsp --plot o.svg":         "only distances",
		"solve holes.drl --start 1":                  "a file of one tool",
		"regress matrix-only.tsp":                    "no hardware",
	} {
		wantRefusal(t, command, want)
	}
	if left, _ := os.ReadDir("."); len(left) != len(peoplesFiles) {
		t.Errorf("the refusals left %v", left)
	}
	for tour, start := range map[string]string{"o.gpx": "<?xml", "o.GeoJSON": "{", "o.csv": "stop,", "o.txt": "NAME"} {
		for _, cities := range []string{"world8.csv", "geom.tsp"} {
			solved := reported(t, "", "solve", cities, "--open", "--tour", tour)
			if measured := reported(t, "", "length", cities, tour, "--open"); measured.Length != solved.Length || !strings.HasPrefix(contents(t, tour), start) {
				t.Errorf("%s: %v, but %v from\n%s", cities, solved.Length, measured.Length, contents(t, tour))
			}
		}
	}
	succeed(t, "", "solve", "holes.drl", "--plot", "o.png", "--plot-clusters")
	if _, err := png.Decode(strings.NewReader(contents(t, "o.png"))); err != nil {
		t.Error(err)
	}
}
