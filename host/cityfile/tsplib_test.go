package cityfile

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

const cleanTSPLIB = `NAME : three
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 1.5 20
2 -3 40.25
3 500 6
EOF
`

// threeCities is what every variant of the clean files holds.
var threeCities = []instance.Point{{X: 1.5, Y: 20}, {X: -3, Y: 40.25}, {X: 500, Y: 6}}

func edit(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(cleanTSPLIB) }

func zipped(text string) string {
	var buffer bytes.Buffer
	w := gzip.NewWriter(&buffer)
	io.WriteString(w, text)
	w.Close()
	return buffer.String()
}

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

var tsplibVariants = map[string]string{
	"clean":             cleanTSPLIB,
	"tight colons":      edit(" : ", ":"),
	"wide colons":       edit(" : ", " \t :\t  "),
	"no colons":         edit(" : ", " "),
	"colon on section":  edit("SECTION", "SECTION :"),
	"lower case":        strings.ToLower(cleanTSPLIB),
	"leading blanks":    "\n\n  " + edit("\n", " \n \t "),
	"tabs":              edit(" ", "\t"),
	"CRLF":              edit("\n", "\r\n"),
	"CR":                edit("\n", "\r"),
	"no EOF":            edit("\nEOF\n", ""),
	"Ctrl-Z":            cleanTSPLIB + "\x1a",
	"no DIMENSION":      edit("DIMENSION : 3\n", ""),
	"comments":          "COMMENT : a : b\nCOMMENT : TYPE : ATSP\nCOMMENT\n# note\n" + cleanTSPLIB,
	"unknown keywords":  edit("DIMENSION", "BEST_KNOWN : 7\nDIMENSION", "EOF", "AUTHOR : me\nEOF"),
	"unknown section":   edit("EOF", "PRIZE_SECTION\n1 5\nEOF"),
	"remark after type": edit(": TSP", ": TSP (drilling)"),
	"exponents":         edit("1 1.5 20", "1.0e+00 1.50000e+00 2E1"),
	"gzip":              zipped(cleanTSPLIB),
	"UTF-8 mark":        "\ufeff" + cleanTSPLIB,
	"UTF-16":            encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), cleanTSPLIB),
	"UTF-16 unmarked":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanTSPLIB),
	"UTF-32":            encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), cleanTSPLIB),
	"Latin-1 comment":   "COMMENT : St\xe4dte\n" + cleanTSPLIB,
}

func TestTSPLIBVariants(t *testing.T) {
	want := &instance.Instance{Name: "three", Cities: threeCities, Metric: instance.Euc2D, Numbers: []int{1, 2, 3}}
	for name, text := range tsplibVariants {
		got, err := Read(strings.NewReader(text), Options{})
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestCityNumbersAreKept(t *testing.T) {
	in := mustRead(t, edit("1 1.5", "70 1.5", "2 -3", "0 -3"), Options{})
	if diff := cmp.Diff([]int{70, 0, 3}, in.Numbers); diff != "" {
		t.Error(diff)
	}
}

func explicit(format, weights string) string {
	return "TYPE: TSP\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: " + format + "\nEDGE_WEIGHT_SECTION\n" + weights +
		"\nDISPLAY_DATA_SECTION\n4 0 0\n1 0 1\n2 1 1\n3 1 0\n"
}

func TestMatrixLayouts(t *testing.T) {
	for format, weights := range map[string]string{
		"FULL_MATRIX":    "0 12 13 14\n12 0 23 24\n13 23 0 34\n14 24 34 0",
		"UPPER_ROW":      "12 13 14 23 24 34",
		"LOWER_COL":      "12 13 14 23 24 34",
		"LOWER_ROW":      "12 13 23 14 24 34",
		"UPPER_COL":      "12 13 23 14 24 34",
		"UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34 0",
		"LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
		"LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
		"UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
	} {
		var notice string
		in := mustRead(t, explicit(format, weights), Options{Notice: func(s string) { notice = s }})
		if !strings.Contains(notice, "display coordinates") {
			t.Errorf("%s: the notice is %q", format, notice)
		}
		for a, m := range in.Numbers {
			for b, n := range in.Numbers {
				if want := float64(10*min(m, n) + max(m, n)); a != b && in.Weight(a, b) != want {
					t.Errorf("%s: city %d to %d is %v, want %v", format, m, n, in.Weight(a, b), want)
				}
			}
		}
	}
}

func wantError(t *testing.T, text string, options Options, want string) {
	t.Helper()
	if _, err := Read(strings.NewReader(text), options); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("reading %.200q\n got: %v\nwant: %s", text, err, want)
	}
}

func TestTSPLIBRefusals(t *testing.T) {
	for _, c := range [][2]string{
		{"", "empty"},
		{" \n\r\n", "empty"},
		{zipped(""), "empty"},
		{"\x7fELF\x02\x01\x01\x00\x00", "binary"},
		{edit("3 500", "3 \x00\x00"), "line 8: this is a binary"},
		{"PK\x03\x04", "zip archive"},
		{zipped(cleanTSPLIB)[:60], "gzip data is damaged"},
		{edit(": TSP", ": HCP"), `line 2: TYPE "HCP"`},
		{edit(": TSP", ": TOUR"), "a tour file"},
		{edit("EUC_2D", "EUC_3D"), "line 4: 3D"},
		{edit("EUC_2D", "XRAY1"), `"XRAY1" is not supported`},
		{edit("EDGE_WEIGHT_TYPE : EUC_2D", ""), "EDGE_WEIGHT_TYPE is missing"},
		{edit("500 6", "500 6 7"), "line 8: a city has a number and two coordinates"},
		{edit("500 6", "500"), "line 8: expected a city number"},
		{edit("EOF", "FIXED_EDGES_SECTION\n1 4\n-1"), "the fixed edge 1 4 names a city"},
		{edit("EOF", "FIXED_EDGES_SECTION\n1 2 3"), "line 10: a fixed edge has two cities"},
		{edit(": 3", ": 4"), "line 3: DIMENSION is 4, but the file has 3"},
		{edit(": 3", ": 2"), "line 3: DIMENSION is 2, but the file has 3"},
		{edit(": 3", ": -3"), "line 3: DIMENSION"},
		{edit(": 3", ": 20000001"), "past the limit of 20000000"},
		{edit("3 500", "2 500"), "line 8: city 2 is listed twice"},
		{edit("3 500", "C 500"), `line 8: "C" is neither`},
		{edit("500", "NaN"), `line 8: coordinate "NaN" is not a finite`},
		{edit("500", "-inf"), "not a finite"},
		{edit("500", "1e999"), "past the limit"},
		{edit("500", "0x1p2"), "not a number"},
		{edit("1.5", "1,5"), `line 6: coordinate "1,5"`},
		{edit("NODE_COORD_SECTION", ""), "line 6: \"1 1.5 20\" is in no section"},
		{cleanTSPLIB + cleanTSPLIB, "line 10: the file goes on after EOF"},
		{explicit("UPPER_ROW", "1 2 3"), "has 6 distances, but the file has 3"},
		{"DIMENSION: 10101\nEDGE_WEIGHT_TYPE: EXPLICIT", "line 1: with DIMENSION 10101, the matrix is past the limit"},
		{explicit("SPIRAL", "1"), "not a layout"},
		{"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n1 2 3", "DIMENSION is missing"},
	} {
		wantError(t, c[0], Options{}, c[1])
	}
}

func TestPublishedFiles(t *testing.T) {
	if in, err := ReadFile(testenv.TSPLIB(t, "linhp318.tsp"), Options{}); err != nil {
		t.Error(err)
	} else if diff := cmp.Diff([][2]int{{0, 213}}, in.Fixed); diff != "" {
		t.Error(diff)
	}
	// The known lengths of the tour 1, 2, ..., n, one for each of three metrics.
	for name, want := range map[string]float64{"pcb442.tsp": 221440, "gr666.tsp": 423710, "att532.tsp": 309636} {
		in, err := ReadFile(testenv.TSPLIB(t, name), Options{})
		if err != nil {
			t.Fatal(err)
		}
		tour := make(instance.Tour, len(in.Cities))
		for i := range tour {
			tour[i] = i
		}
		if got := in.Length(tour); got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestWrittenInstanceReadsBack(t *testing.T) {
	want := instance.Clustered(50, 1)
	var file strings.Builder
	if err := WriteTSPLIB(&file, want, "two\nTYPE : ATSP"); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want.Cities, mustRead(t, file.String(), Options{}).Cities); diff != "" {
		t.Error(diff)
	}
}
