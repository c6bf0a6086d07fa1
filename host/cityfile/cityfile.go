// Package cityfile reads instances from TSPLIB files, tables, NumPy arrays, maps, SVG and Excellon drill files.
// docs/input-formats.md gives the rules.
package cityfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Columns of a table, each as a header or a number from 1. X goes with Y, and Latitude with Longitude.
	X, Y, Latitude, Longitude, Name string

	Decimal  string       // a table's decimal mark, "." or ","
	Encoding string       // the code page of a file that marks none
	Notice   func(string) // hears what the reader assumed or left out; may be nil
	Warning  func(string) // hears of what was read as it stands, but looks wrong; nil leaves that to Notice

	Header    string // "yes" or "no", if a table's first row could be a header or a city
	SkipBlank bool   // leave out the rows of a table that lack a coordinate
	Matrix    bool   // the table holds distances, whatever it looks like
	IDs       bool   // number a table's cities by its own ids, not by row
	IDColumn  string // the column of those ids, which implies IDs

	// DrillFormat is a drill file's digits before and after the implied point, such as "2.5". ",LZ" or ",TZ" may follow.
	DrillFormat string

	Group       string // a table's column, each of whose values is an instance of its own
	OneALine    bool   // each line is an instance, whatever the file looks like
	KeepRecords bool   // keep all that the file says of each city, as the instance's Records

	// Columns of a list of pairs. Weight also picks "durations" or "distances" from OSRM's table.
	From, To, Weight string
	// BothWays is "yes" if a distance also serves for a way back that is left out, or "no" if that is never so.
	BothWays string

	PolygonCentres bool // visit each polygon of GeoJSON at its centre
}

func (o *Options) prepare() error {
	if o.Notice == nil {
		o.Notice = func(string) {}
	}
	if o.Warning == nil {
		o.Warning = o.Notice
	}
	for _, choice := range [][2]string{{"header", o.Header}, {"both-ways", o.BothWays}} {
		if choice[1] != "" && choice[1] != "yes" && choice[1] != "no" {
			return fmt.Errorf(`--%s is "yes" or "no", not %q`, choice[0], choice[1])
		}
	}
	return nil
}

// ReadFile is Read of the file at path. Its errors name the file.
func ReadFile(path string, options Options) (*instance.Instance, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	in, err := Read(file, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	in.Name = cmp.Or(in.Name, Stem(path))
	return in, nil
}

// Stem returns a file's name without its folder, its extension and any .gz.
func Stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Read reads an instance, and tells its format from its content. For a batch of them there is [Open].
func Read(r io.Reader, options Options) (*instance.Instance, error) {
	s, err := Open(r, options)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.only()
}

// WriteTSPLIB writes an instance whose metric is one of TSPLIB's formulas.
func WriteTSPLIB(w io.Writer, in *instance.Instance, comment string) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME : %s\nCOMMENT : %s\nTYPE : TSP\nDIMENSION : %d\nEDGE_WEIGHT_TYPE : %s\nNODE_COORD_SECTION\n",
		lines.OneLine(in.Name), lines.OneLine(comment), len(in.Cities), in.Metric)
	for i, city := range in.Cities {
		fmt.Fprintln(out, in.Number(i), instance.Format(city.X), instance.Format(city.Y))
	}
	fmt.Fprintln(out, "EOF")
	return out.Flush()
}
