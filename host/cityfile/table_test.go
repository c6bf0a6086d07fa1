package cityfile

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

var tableVariants = map[string]string{
	"commas":                 "1.5,20\n-3,40.25\n500,6\n",
	"padded commas":          "1.5 , 20\n-3 , 40.25\n500 , 6",
	"comma and blank":        "1.5, 20\n-3, 40.25\n500, 6",
	"tabs":                   "1.5\t20\n-3\t40.25\n500\t6",
	"blanks":                 "  1.5   20\n-3 \t40.25\n500 6  ",
	"bars":                   "1.5|20\n-3|40.25\n500|6",
	"header":                 "x,y\n1.5,20\n-3,40.25\n500,6",
	"header reversed":        "Y (m),posX\n20,1.5\n40.25,-3\n6,500",
	"header that says none":  "a,b\n1.5,20\n-3,40.25\n500,6",
	"header as comment":      "# y x\n20 1.5\n40.25 -3\n6 500",
	"header repeated":        "x,y\n1.5,20\nx,y\n-3,40.25\n500,6",
	"pandas":                 ",0,1\n0,1.5,20\n1,-3,40.25\n2,500,6",
	"number column":          "1 1.5 20\n2 -3 40.25\n5 500 6\nEOF",
	"number column last":     "1.5,20,1\n-3,40.25,2\n500,6,3",
	"number column headed":   "id,a,b\n9,1.5,20\n4,-3,40.25\n7,500,6",
	"other columns":          "demand,x,y,note\n1,1.5,20,\n7,-3,40.25,late\n3,500,6",
	"title":                  "My stops, May\n\nx,y\n1.5,20\n-3,40.25\n500,6",
	"title without header":   "My stops\n1.5 20\n-3 40.25\n500 6",
	"title with numbers":     "Week 12 of 2024\nx y\n1.5 20\n-3 40.25\n500 6",
	"title with a number":    "Berlin 52\n1 1.5 20\n2 -3 40.25\n3 500 6",
	"title with a date":      "Export 2024 05\n1.5 20\n-3 40.25\n500 6",
	"title like a city":      "Report,2024,5\nid,x,y\n1,1.5,20\n2,-3,40.25\n3,500,6",
	"title padded":           "Stops,,\nx,y,\n1.5,20,\n,,\n-3,40.25,\n\n500,6,",
	"count":                  "3\n1.5 20\n-3 40.25\n500 6",
	"comments":               "# made 1 2\n1.5 20\n# 7 7\n#8 8\n-3 40.25\n500 6",
	"quoted":                 "\"x\",\"y\"\n\"1.5\",\"20\"\n\"-3\",\"40.25\"\n\"500\",\"6\"",
	"semicolons":             "x;y\n1,5;20\n-3;40,25\n500;6",
	"semicolons bare":        "1,5;20,0\n-3,0;40,25\n500,0;6,0",
	"semicolons with points": "1.5;20\n-3;40.25\n500;6",
	"Excel's sep line":       "sep=;\nx;y\n1,5;20\n-3;40,25\n500;6",
	"blanks, decimal commas": "1,5 20,0\n-3,0 40,25\n500,0 6,0",
	"quoted decimal commas":  "\"1,5\",20\n-3,\"40,25\"\n500,6",
	"total row":              "id,x,y\n1,1.5,20\n2,-3,40.25\n3,500,6\nTotal,498.5,66.25",
	"fenced":                 "```csv\n1.5,20\n-3,40.25\n500,6\n```",
	"typeset minus":          "1.5,20\n\u22123,40.25\n500,6",
	"units":                  "1.5 mm,20mm\n-3 mm,40.25\n500 mm,6 mm",
	"units in words":         "1.5 Metres,20 m\n-3 meters,40.25m\n500 m,6 m",
	"inches":                 "1.5\",20\"\n-3 IN,40.25″\n500 inches,6",
	"units after blanks":     "1.5 mm 20 mm\n-3 mm 40.25 mm\n500 mm 6 mm",
	"pairs":                  "(1.5, 20)\n(-3, 40.25)\n(500, 6)",
	"pairs among numbers":    "load,position,hour\n7,1.5 20,9\n8,-3 40.25,11\n2,500 6,10",
	"pairs, y first":         "name;y/x\nA;20/1,5\nB;40,25/-3\nC;6/500",
	"pandas, no index":       "0,1\n1.5,20.0\n-3.0,40.25\n500.0,6.0",
	"pandas, names":          "0,1,2\nA,1.5,20\nB,-3,40.25\nC,500,6",
	"strays":                 "9999\n3\n1.5 20\n-3 40.25\n500 6\n0\nEOF",
	"end mark":               "1 1.5 20\n2 -3 40.25\n3 500 6\n-1",
	"a flat z":               "1.5 20 7\n-3 40.25 7\n500 6 7",
	"names with #":           "# 1,1.5,20\nB,-3,40.25\n# 3 Dock,500,6",
	"all names with #":       "name,x,y\n# 1,1.5,20\n# 2,-3,40.25\n## 3,500,6",
	"UTF-8 mark":             "\ufeffy,x\r\n20,1.5\r\n40.25,-3\r\n6,500\r\n",
	"UTF-16":                 encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "x\ty\r\n1.5\t20\r\n-3\t40.25\r\n500\t6"),
}

func mustRead(t *testing.T, text string, options Options) *instance.Instance {
	t.Helper()
	in, err := Read(strings.NewReader(text), options)
	if err != nil {
		t.Fatalf("reading %.200q: %v", text, err)
	}
	return in
}

func TestTableVariants(t *testing.T) {
	for name, text := range tableVariants {
		t.Run(name, func(t *testing.T) {
			in := mustRead(t, text, Options{})
			if diff := cmp.Diff(threeCities, in.Cities); diff != "" || in.Metric != instance.Euclidean || in.Numbers != nil {
				t.Errorf("metric %s, numbers %v\n%s", in.Metric, in.Numbers, diff)
			}
		})
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    []string
	}{
		{"New York 1 2\nRio de Janeiro 3 4\nOslo 5 6", Options{}, []string{"New York", "Rio de Janeiro", "Oslo"}},
		{"name x y\n\"Pier 39\" 1 2\nSan José 3 4", Options{}, []string{"Pier 39", "San José"}},
		{"id,name,x,y\n1,\"a, \"\"b\"\"\",1,2\n2,\"two\nlines\",3,4", Options{}, []string{`a, "b"`, "two\nlines"}},
		{"x,y,city\n1,2,007\n3,4,#2", Options{}, []string{"007", "#2"}},
		{"#1,1,2\n5\" pipe,3,4", Options{}, []string{"#1", `5" pipe`}},
		{"id,x,y\n17,1,2\n4,3,4", Options{}, []string{"17", "4"}},
		{"name,zip,x,y\na,123,1,2", Options{Name: "ZIP"}, []string{"123"}},
		{"K\xf6ln;1;2\n\x80;3;4", Options{}, []string{"Köln", "€"}},
		{encoded(charmap.Windows1250, "Łódź;1;2"), Options{Encoding: "windows-1250"}, []string{"Łódź"}},
	} {
		if diff := cmp.Diff(c.want, mustRead(t, c.text, c.options).Names); diff != "" {
			t.Errorf("%q:\n%s", c.text, diff)
		}
	}
}

func TestFirstCity(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		x, y    float64
		metric  instance.Metric
	}{
		{"9,8,7,6\n5,4,3,2", Options{X: "4", Y: "2"}, 6, 8, instance.Euclidean},
		{"a,b,c\n9,8,7", Options{X: "C", Y: "a"}, 7, 9, instance.Euclidean},
		{"Latitude (°),Lng\n52.5,13.4", Options{}, 13.4, 52.5, instance.GreatCircle},
		{"long name,lat,long\nA,52.5,13.4", Options{}, 13.4, 52.5, instance.GreatCircle},
		{"52.5 13.4", Options{Latitude: "1", Longitude: "2"}, 13.4, 52.5, instance.GreatCircle},
		{"1.234,5;2.000\n7;8", Options{}, 1234.5, 2000, instance.Euclidean},
		{"1 234,5;2\n7;8", Options{}, 1234.5, 2, instance.Euclidean},
		{"\"1,234.5\",\"2,000\"", Options{}, 1234.5, 2000, instance.Euclidean},
		{"1,234;5,678", Options{}, 1.234, 5.678, instance.Euclidean},
		{"1.234;5.678", Options{}, 1.234, 5.678, instance.Euclidean},
		{"1,234\t987", Options{Decimal: "."}, 1234, 987, instance.Euclidean},
		{"1,234\t987", Options{Decimal: ","}, 1.234, 987, instance.Euclidean},
	} {
		in := mustRead(t, c.text, c.options)
		if want := (instance.Point{X: c.x, Y: c.y}); in.Cities[0] != want || in.Metric != c.metric {
			t.Errorf("%q: got %v by %s, want %v by %s", c.text, in.Cities[0], in.Metric, want, c.metric)
		}
	}
}

func TestRowsPastTheSample(t *testing.T) {
	top := "x;y\n" + strings.Repeat("1;2\n", 2*lines.HeadLines)
	in := mustRead(t, top+"1,5;2", Options{})
	if got := in.Cities[2*lines.HeadLines].X; got != 1.5 {
		t.Errorf("got %v, want 1.5", got)
	}
	wantError(t, top+"1;two", Options{}, `line 2002: coordinate "two"`)
}

func TestTableRefusals(t *testing.T) {
	for _, c := range [][2]string{
		{"x,y\n", "no cities"},
		{"Week,1,2\nid,x,y\nid,x,y", "no cities"},
		{"10 20 5\n30 5 7\n44 31 2", "could be an id, x and y, or x, y and z"},
		{"1 20 0\n2 5 0\n3 31 0", "column 1 rises as an id does, but column 3 has one value"},
		{"lat,lon\n1,2\n2,3\n47.5 8.5,3", `coordinate "47.5 8.5" is not a number`},
		{"1 2\n3 4\n5", "line 3: column 2 has no coordinate"},
		{"name,lat,lon\nA,47.1x,8.1x\nB,47.2x,8.3x", `line 2: coordinate "47.1x" is not a number (column 2, "lat")`},
		{"A,47.1x,8.1x\nB,47.2x,8.3x", `line 1: coordinate "47.1x" is not a number (column 2)`},
		{"x,y\n1 m,2 m\n3 km,4 m", `line 3: coordinate "3 km" is not in m`},
		{"lat,lon\n8.1°E,47.1°N", "the other coordinate's hemisphere"},
		{"lat,lon\n-8.1°S,47.1°E", "both a sign and a hemisphere"},
		{"lat,lon\n8°75',47°", "minutes or seconds"},
		{"name,gps\nA,\"1.5, 2\"\nB,\"1.5, two\"\nC,\"3.5, 2\"", `line 3: coordinate "1.5, two"`},
		{"1,2\nx,y\n3,4", `line 2: coordinate "x"`},
		{"Dear all,\nhere are the stops.", "no cities"},
		{"4\n1 2\n3 4", "line 1: the count is 4, but the file has 2"},
		{"1,2\n3,NaN", `line 2: coordinate "NaN" is not a finite`},
		{"inf,nan\n3,4", "line 1: coordinate"},
		{"#N/A,2\n3,4\n5,6", `line 1: coordinate "#N/A"`},
		{"1,2O\n3,4\n5,6", `line 1: coordinate "2O"`},
		{"x,y\nn/a,n/a\n3,4", `line 2: coordinate "n/a"`},
		{"x,y\n1,\n3,4", "line 2: column 2 has no coordinate"},
		{"1 2\n3\n5 6", "line 2: column 2 has no coordinate"},
		{"x,y\n1,5,2,5\n3,5,4,5", "line 2: the row has 4 fields"},
		{"1,5,2,5\n3,5,4,5", "4 columns hold numbers"},
		{"3 1 2\n1 3 4\n2 5 6", "3 columns hold numbers"},
		{"name x y\nPier 39 1 2\nOslo 3 4", "line 2: the row has 4 fields"},
		{"1,10,5 o\n2,30,6 o\n3,20,7 o", "seems to number the cities"},
		{"x,y,lat,lon\n1,2,3,4", "more than one pair"},
		{"lat,other\n1,2", "only one of latitude and longitude"},
		{"lat,lon\n120,30", "line 2: latitude 120"},
		{"\"a,1,2\nb,3,4\n\"c\",5,6", "line 1: a quoted field is never closed"},
		{"1,234\t987\n5\t6", `line 1: coordinate "1,234" could have`},
		{"100,200 300,400\n500,600 700,800", `line 1: coordinate "100,200" could have`},
		{"1.234;987\n5;6", `line 1: coordinate "1.234" could have`},
		{"1,5;2\n3.25;4", `line 2: coordinate "3.25" does not have`},
	} {
		wantError(t, c[0], Options{}, c[1])
	}
	wantError(t, "a,b\n1,2", Options{X: "a", Y: "c"}, `no column "c"`)
	wantError(t, "1,2", Options{X: "1"}, "one coordinate column")
	wantError(t, "1,2", Options{X: "1", Y: "3"}, "column 3 has no coordinate")
	wantError(t, "1,2", Options{Encoding: "morse"}, "unknown encoding")
}

// FuzzRead holds whatever is accepted to the promises of an Instance.
func FuzzRead(f *testing.F) {
	for _, variants := range []map[string]string{tsplibVariants, tableVariants} {
		for _, text := range variants {
			f.Add(text)
		}
	}
	f.Add(explicit("UPPER_ROW", "1 2 3 4 5 6"))
	for _, variants := range []map[string]string{squareVariants, degreeVariants} {
		for _, text := range variants {
			f.Add(text)
		}
	}
	f.Add("name;lat;lon\n\"a\nb\";1,5;179\nc;-2;-179")
	f.Fuzz(func(t *testing.T, text string) {
		if in, err := Read(strings.NewReader(text), Options{KeepRecords: true}); err == nil {
			wantSound(t, in)
		}
	})
}

// wantSound checks what the solver and the writers rely on.
func wantSound(t *testing.T, in *instance.Instance) {
	if len(in.Cities) == 0 {
		t.Fatal("no cities and no error")
	}
	seen := make(map[int]bool)
	for city, p := range in.Flatten(in.Cities) {
		if !isFinite(p.X+p.Y) || seen[in.Number(city)] || in.Label(city) == "" {
			t.Fatalf("city %d, %q, lies at %v", in.Number(city), in.Label(city), p)
		}
		if seen[in.Number(city)] = true; in.Records != nil && len(in.Records.Cells(city)) > len(in.Records.Columns()) {
			t.Fatalf("the cells %q are under %q", in.Records.Cells(city), in.Records.Columns())
		}
	}
	if length := in.Length(in.GivenTour()); !isFinite(length) && !(in.Metric == instance.Explicit && length > 0) {
		t.Fatalf("a tour has length %v", length)
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func BenchmarkRead(b *testing.B) {
	for name, text := range map[string]string{"blanks": "123.5 456\n", "named": "Depot,123.5,456\n"} {
		text = strings.Repeat(text, 500_000)
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := Read(strings.NewReader(text), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
