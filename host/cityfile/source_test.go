package cityfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

// array returns a NumPy file, with the values in the byte order that the type says.
func array[T float64 | float32 | int16 | uint16](kind, order, shape string, values ...T) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", kind, order, shape)
	var byteOrder binary.ByteOrder = binary.LittleEndian
	if kind[0] == '>' {
		byteOrder = binary.BigEndian
	}
	file := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	file, _ = binary.Append(append(file, header...), byteOrder, values)
	return string(file)
}

// listed writes each instance of a batch as its cities, as "bad" and its name, or as the error that ends the batch.
func listed(r io.Reader, options Options) (all []string) {
	source, err := Open(r, options)
	if err != nil {
		return []string{err.Error()}
	}
	defer source.Close()
	for in, err := range source.All() {
		if bad := new(InstanceError); errors.As(err, &bad) {
			all = append(all, "bad "+bad.Name)
		} else if err != nil {
			all = append(all, err.Error())
		} else {
			all = append(all, fmt.Sprint(in.Cities))
		}
	}
	return all
}

const (
	twoLines              = "1 2 3 4 5 6.5 7 8\n9 8 7 6.5 5 4 3 2\n"
	firstLine, secondLine = "[{1 2} {3 4} {5 6.5} {7 8}]", "[{9 8} {7 6.5} {5 4} {3 2}]"
)

var batchVariants = map[string]string{
	"blanks":         twoLines,
	"with tours":     strings.ReplaceAll(twoLines, "\n", " output 1 2 3 4 1 \n"),
	"commas":         strings.ReplaceAll(twoLines, " ", ","),
	"decimal commas": strings.NewReplacer(" ", ";", ".", ",").Replace(twoLines),
	"CR, empty rows": strings.ReplaceAll(twoLines, "\n", "\r\r"),
	"title":          "Test set\n# of May\n" + twoLines,
	"UTF-16":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), twoLines),
	"float64":        array("<f8", "False", "2, 4, 2", 1, 2, 3, 4, 5, 6.5, 7, 8, 9, 8, 7, 6.5, 5, 4, 3, 2),
	"zipped float32": zipped(array[float32](">f4", "False", "2, 4, 2", 1, 2, 3, 4, 5, 6.5, 7, 8, 9, 8, 7, 6.5, 5, 4, 3, 2)),
	"Fortran order":  array("<f8", "True", "2, 4, 2", 1, 9, 3, 7, 5, 5, 7, 3, 2, 8, 4, 6.5, 6.5, 4, 8, 2),
}

func TestBatchVariants(t *testing.T) {
	for name, text := range batchVariants {
		if diff := cmp.Diff([]string{firstLine, secondLine}, listed(strings.NewReader(text), Options{})); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
		wantError(t, text, Options{}, "this is a batch")
	}
}

func TestABadInstanceLosesNoOthers(t *testing.T) {
	const origin, corner = "[{0 0}]", "[{1 -2}]"
	for _, c := range []struct {
		text    string
		options Options
		want    []string
	}{
		{"0 0\n1 2 3\n1 x\n1 nan\n1 -2", Options{OneALine: true}, []string{origin, "bad 2", "bad 3", "bad 4", corner}},
		{"0,0\n1,,2,3,4\n1,-2", Options{OneALine: true}, []string{origin, "bad 2", corner}},
		{array("<f8", "False", "3, 1, 2", 0, 0, math.NaN(), 1, 1, -2), Options{}, []string{origin, "bad 2", corner}},
		{array[uint16]("<f2", "False", "2, 1, 2", 0x7c00, 0, 0x3c00, 0xc000), Options{}, []string{"bad 1", corner}},
		{array[int16]("<i2", "False", "3, 1, 2", 1, -2, 3), Options{},
			[]string{corner, "after 1 of 3 instances: the file breaks off before the end of its array"}},
		{"van,x,y\nA,0,0\nB,1,1\nC,1,-2\nB,1,oops\nA,5,6\nD,\"1,1\n,0,0", Options{Group: "van"},
			[]string{"[{0 0} {5 6}]", "bad B", corner, origin, "bad D"}},
	} {
		if diff := cmp.Diff(c.want, listed(strings.NewReader(c.text), c.options)); diff != "" {
			t.Errorf("%q:\n%s", c.text, diff)
		}
	}
}

func TestBatchRefusals(t *testing.T) {
	for text, want := range map[string]string{
		array("<f8", "False", "1, 2, 3", 0.0):                  "the shape [1 2 3]",
		array("<f8", "False", "1, 20000001, 2", 0.0):           "limit of 20000000 cities",
		array("<f8", "False", "7142, 7142", 0.0):               "limit of 51000000 distances",
		array("<f8", "False", "99999999999, 99999999, 2", 0.0): "past any limit",
		array("<f8", "False", "0, 5, 2", 0.0):                  "empty",
		array("|O", "False", "1, 1, 2", 0.0):                   "plain real numbers",
		array("<f8", "False", "1, 2", 0.0, 1, 2):               "goes on after its array",
	} {
		wantError(t, text, Options{}, want)
	}
	wantLittleMemory(t, 8<<20, func() { wantError(t, array("<f8", "False", "20000000, 2", 0.0), Options{}, "breaks off") })
	wantError(t, "van,x,y\nA,0,0", Options{Group: "lorry"}, `no column "lorry"`)
	wantError(t, cleanTSPLIB, Options{Group: "1"}, "--group needs a table")
}

func TestMemoryDoesNotGrowWithTheInstances(t *testing.T) {
	for start, each := range map[string]string{
		"": strings.Repeat("0.123456789012 0.5 ", 100) + "\n",
		array[float64]("<f8", "False", "1000000000, 100, 2"): strings.Repeat("\x00", 1600),
	} {
		source, err := Open(io.MultiReader(strings.NewReader(start), &endless{text: each}), Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer source.Close()
		var heaps []int64
		count := 0
		for _, err := range source.All() {
			if count++; err != nil {
				t.Fatal(err)
			} else if count%3000 == 0 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				if heaps = append(heaps, int64(stats.HeapAlloc)); len(heaps) == 2 {
					break
				}
			}
		}
		if grown := heaps[1] - heaps[0]; grown > 100<<10 {
			t.Errorf("3,000 more instances took %d bytes", grown)
		}
	}
}

func TestGroupsLargerThanMemoryKeepTheirOrder(t *testing.T) {
	const groups, rows = 7, 40_000
	text := []byte("g,x,y\n")
	for i := range rows {
		text = fmt.Appendf(text, "%d,%d,1\n", i%groups, i)
	}
	source, err := Open(strings.NewReader(string(text)), Options{Group: "g"})
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	group, cities := 0, 0
	for in, err := range source.All() {
		for city := 0; err == nil && city < len(in.Cities); city++ {
			if cities++; in.Cities[city].X != float64(group+city*groups) || in.Name != fmt.Sprint(group) {
				t.Fatalf("city %d of %s is at %v", city, in.Name, in.Cities[city])
			}
		}
		group++
	}
	if cities != rows || source.Count() != groups {
		t.Errorf("%d cities in %d groups", cities, source.Count())
	}
}

func fuzzBatch(f *testing.F, options Options, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		source, err := Open(strings.NewReader(text), options)
		if err != nil {
			return
		}
		defer source.Close()
		for in, err := range source.All() {
			if err == nil {
				wantSound(t, in)
			}
		}
	})
}

func FuzzArray(f *testing.F) {
	square := array[int16]("<i2", "True", "3, 3", 0, 1, 2, 3, 0, 4, 5, 6, 0)
	fuzzBatch(f, Options{}, batchVariants["float64"], batchVariants["Fortran order"], square)
}

func FuzzOneALine(f *testing.F) {
	fuzzBatch(f, Options{OneALine: true}, batchVariants["with tours"], batchVariants["decimal commas"], batchVariants["title"])
}

func FuzzGroups(f *testing.F) {
	fuzzBatch(f, Options{Group: "1", KeepRecords: true}, "van,x,y,note\nA,0,0,\"a\nb\"\nB,1,1\nA,2,\"", "1 New York 2 3\n2 Rome 4 5")
}
