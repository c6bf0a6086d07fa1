// Package cityfile reads instances from TSPLIB files and plain tables. docs/input-formats.md gives the rules.
package cityfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Columns of a table, each as a header or a number from 1. X goes with Y, and Latitude with Longitude.
	X, Y, Latitude, Longitude, Name string

	Decimal  string       // a table's decimal mark, "." or ","
	Encoding string       // the code page of a file that marks none
	Notice   func(string) // hears what the reader assumed or left out; may be nil
}

// sampleLines is how far ahead the reader looks to learn a file's format.
const sampleLines = 1000

// ReadFile is Read of the file at path. Its errors name the file.
func ReadFile(path string, options Options) (*instance.Instance, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if err := checkLength(file, options.Encoding); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	in, err := Read(file, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	in.Name = cmp.Or(in.Name, Stem(path))
	return in, nil
}

// checkLength refuses a file of far too many lines by counting them, before Read spends time and memory on each.
// A pipe can be read only once, so there the limit is left to Read, as are all other faults.
func checkLength(file *os.File, encoding string) error {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	text, err := lines.NewReader(io.NewSectionReader(file, 0, info.Size()), encoding, func(string) {})
	if most := instance.MaxCities + sampleLines; err == nil && text.Skip(most+1) > most {
		return errTooManyCities
	}
	return nil
}

// Stem returns a file's name without its folder, its extension and any .gz.
func Stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// Read reads an instance, and tells its format from its content.
func Read(r io.Reader, options Options) (*instance.Instance, error) {
	if options.Notice == nil {
		options.Notice = func(string) {}
	}
	text, err := lines.NewReader(r, options.Encoding, options.Notice)
	if err != nil {
		return nil, err
	}
	read := readTable
	if isTSPLIB(text.Peek(sampleLines)) {
		read = readTSPLIB
	}
	in, err := read(text, options)
	// A file that broke off explains whatever the parser made of its remains.
	if err := cmp.Or(text.Err(), err); err != nil {
		return nil, err
	}
	return in, nil
}

var errTooManyCities = fmt.Errorf("the file is past the limit of %d cities", instance.MaxCities)

var errNotANumber = errors.New("is not a number")

// parseCoordinate reads a number with a decimal point. Its errors read on from the quoted text.
func parseCoordinate(text string) (float64, error) {
	if size, negative := strings.CutPrefix(text, "\u2212"); negative { // a typeset minus
		text = "-" + size
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange), hasGoSyntax(text):
		return 0, errNotANumber
	case math.IsNaN(value), math.IsInf(value, 0) && err == nil:
		return 0, errors.New("is not a finite number")
	case math.Abs(value) > instance.MaxCoordinate:
		return 0, fmt.Errorf("is past the limit of %g", instance.MaxCoordinate)
	}
	return value, nil
}

// hasGoSyntax reports the hexadecimal and the underscores that ParseFloat takes, and no file of cities means.
func hasGoSyntax(number string) bool {
	for _, c := range []byte(number) {
		if c == 'x' || c == 'X' || c == '_' {
			return true
		}
	}
	return false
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
