package cityfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

const cleanPairs = "from,to,minutes\nMill,Inn,1.5\nInn,Mill,2\nInn,Pier,3\nPier,Mill,4\nPier,Inn,5\n"

func pairsWith(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(cleanPairs) }

// The variants all hold the same roads, of which that from the first place to the last is missing.
var pairsVariants = map[string]string{
	"clean":          cleanPairs,
	"no header":      pairsWith("from,to,minutes\n", ""),
	"decimal commas": pairsWith(",", ";", ".", ","),
	"tabs and CR":    pairsWith(",", "\t", "\n", "\r"),
	"empty columns":  pairsWith("\n", ",,\n"),
	"bare and empty": pairsWith("from,to,minutes\n", "", "\n", ",\n"),
	"blanks":         pairsWith(",", "  "),
	"titled":         "Times from depot to depot\n,,\n" + pairsWith("Inn,Pier", "\n,,\n# closed\nfrom,to,minutes\nInn,Pier"),
	"numbers":        pairsWith("from,to,minutes", "InputID,TargetID,Distance", "Mill", "1.0", "Inn", "2", "Pier", "3"),
	"other order":    "km,to,from\n1.5,2,1\n2,1,2\n3,3,2\n4,1,3\n5,2,3",
	"said twice":     cleanPairs + "Mill,Inn,1.5\nMill,Mill,0\nMill,Pier,NULL\nMill,Pier,\n",
	"more columns":   pairsWith("from,to,minutes\n", "origin_id,destination_id,network_cost,total_cost,id\n", "Inn,1.5\n", "Inn,0,1.5,1\n", ",2\n", ",0,2,2\n", ",3\n", ",0,3,3\n", ",4\n", ",0,4,4\n", ",5\n", ",0,5,5\n"),
	"square":         ",Mill,Inn,Pier\nMill,0,1.5,\nInn,2,0,3\nPier,4,5,0",
	"ATSP":           "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n9 1.5\ninf 2 9 3 4 5 9",
}

var bracketVariants = map[string]string{
	"JSON":   "[[0,1.5,null],[2,0,3],[4,5,0]]",
	"Python": "# minutes\ntimes = [\r\n  [0, 1.5, None],\r\n  [2, 0, 3],\r\n  [4, 5, 0],\r\n]\r\n",
	"tuples": "[(0, 1.5, inf), (2, 0, 3), (4, 5, 0)]",
	"print":  "Times\n\n[[0.  1.5 inf]\n [2.  0.  3. ]\n [4.  5.  0. ]]",
	"repr":   "array([[0. , 1.5, nan],\n [2. , 0. , 3. ],\n [4. , 5. , 0. ]], dtype=float32)",
}

const osrmRows = `[[0,1.5,null],[2,0,3],[4,5,0]]`

var osrmVariants = map[string]string{
	"durations": `{"code":"Ok","durations":` + osrmRows + `}`,
	"distances": "\ufeff{\r\n\"sources\": [{\"name\":\"Mill\",\"location\":[8,47]},{},{}],\r\n\"distances\": " + osrmRows + "}",
	"fenced":    "Times\n```json\n{\"durations\": " + osrmRows + "}\n```\n",
	"both":      `{"distances":[[0,1,1],[1,0,1],[1,1,0]],"durations":` + osrmRows + `,"metadata":{"query":[[1]]}}`,
}

func weightsOf(in *instance.Instance) string {
	var weights []float64
	for i := range len(in.Cities) * len(in.Cities) {
		weights = append(weights, in.Distance(i/len(in.Cities), i%len(in.Cities)))
	}
	return fmt.Sprint(weights)
}

func TestRoadVariants(t *testing.T) {
	for _, variants := range []map[string]string{pairsVariants, bracketVariants, osrmVariants} {
		for name, text := range variants {
			in, notices := readNoting(t, text, Options{})
			if weightsOf(in) != "[0 1.5 +Inf 2 0 3 4 5 0]" || !strings.Contains(notices, "may not be taken: 1") {
				t.Errorf("%s: %s, with notices %q", name, weightsOf(in), notices)
			}
		}
	}
}

func TestWaysBack(t *testing.T) {
	const half, ring = "from,to,km\nA,B,1\nA,C,2\nB,C,3", "from,to,km\nA,B,1\nC,A,2\nB,C,3"
	const both = "[0 1 2 1 0 3 2 3 0]"
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{half, Options{}, both},
		{half, Options{BothWays: "no"}, "[0 1 2 +Inf 0 3 +Inf +Inf 0]"},
		{ring, Options{}, "[0 1 +Inf +Inf 0 3 2 +Inf 0]"},
		{ring, Options{BothWays: "yes"}, both},
		{"1 3 2\n2 3 1\n3 1 2", Options{From: "2", To: "3", Weight: "1", BothWays: "yes"}, "[0 3 2 3 0 1 2 1 0]"},
		{",A,B,C\nA,0,1,2\nB,,0,3\nC,2,3,0", Options{BothWays: "yes"}, both},
		{",A,B,C\nA,0,1,2\nB,,0,3\nC,,,0", Options{BothWays: "no"}, "[0 1 2 +Inf 0 3 +Inf +Inf 0]"},
		{"[[0,0],[3,4]]", Options{}, "[0 5 5 0]"},
		{"[[0,1],[3,0]]", Options{Matrix: true}, "[0 1 3 0]"},
	} {
		if got := weightsOf(mustRead(t, c.text, c.options)); got != c.want {
			t.Errorf("%q with %+v: %s", c.text, c.options, got)
		}
	}
}

func TestRoadRefusals(t *testing.T) {
	manyPlaces := []byte("from,to,km\n")
	for i := range 7142 {
		manyPlaces = fmt.Appendf(manyPlaces, "0,%d,1\n", i)
	}
	for _, c := range [][2]string{
		{cleanPairs + "Mill,Inn,7", `line 7: the distance from "Mill" to "Inn" is 7, but 1.5 further up`},
		{cleanPairs + "Mill,Pier,far", `line 7: distance "far" is not a number`},
		{cleanPairs + "Mill,Pier,1,5", "line 7: the row has 4 fields"},
		{cleanPairs + "Mill,Pier", "line 7: the row has 2 fields"},
		{cleanPairs + ",Pier,1", "line 7: the pair lacks a place"},
		{"from,to,km,minutes\nA,B,1,2", `--weight "km", or --weight "minutes"`},
		{"1,2,5.5\n1,3,7\n2,3,4", "give --from, --to and --weight"},
		{string(manyPlaces), "limit of 7141 places"},
		{"[[0,1,2],[1,0]]", "row 2 has 2 numbers where 3 are expected"},
		{"[[0,1,2],[1,,3]]", "row 2: a number is missing"},
		{"[[0,1,2],[1,0,3]]", "2 rows of 3 numbers"},
		{"[[1,2,3],[4,5,6],[7,8,9]]", "give --matrix"},
		{"[[0 1 ... 2]\n [1 0 ... 3]]", "the print left out"},
		{"[[0 1]\n ...\n [1 0]]", "the print left out"},
		{"[[[0,1],[1,0]]]", ".npy"},
		{"[[0,1],[1,0]", "breaks off"},
		{"[[0,1],[1,0]]\n[[2,3]]", "goes on after"},
		{"[[" + strings.Repeat("1,", 7200), "limit of 51000000 distances"},
		{`{"code":"TooBig","message":"Too many table coordinates"}`, "Too many table coordinates"},
		{`{"durations":[[0,1,2],[1,0,3]]}`, "2 sources and 3 destinations"},
		{`{"durations":[[0,"1"],[1,0]]}`, "durations: row 1"},
		{`{"durations":[[0]],"sources":[{"location":[1,2]}],"destinations":[{"location":[2,1]}]}`, "are not the destinations"},
		{`{"durations":[[0,1],[1,0]`, "breaks off"},
		{osrmVariants["durations"] + osrmVariants["durations"], "goes on after"},
	} {
		wantError(t, c[0], Options{}, c[1])
	}
}

func FuzzPairs(f *testing.F) { fuzzBatch(f, Options{}, slices.Sorted(maps.Values(pairsVariants))...) }

func FuzzBrackets(f *testing.F) {
	fuzzBatch(f, Options{}, slices.Sorted(maps.Values(bracketVariants))...)
}

func FuzzOSRM(f *testing.F) {
	fuzzBatch(f, Options{KeepRecords: true}, slices.Sorted(maps.Values(osrmVariants))...)
}
