// Package tourfile reads and writes tours: in TSPLIB's format, as CSV, GPX and GeoJSON, and as drill files.
package tourfile

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// openRemark ends the comment of an open path, for which TSPLIB has no keyword.
const openRemark = " (open path)"

// WriteTSPLIB writes the tour with the instance's own city numbers.
func WriteTSPLIB(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	remark := ""
	if in.IsOpen() {
		remark = openRemark
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "NAME : %s.tour\nCOMMENT : Length = %s%s\nTYPE : TOUR\nDIMENSION : %d\nTOUR_SECTION\n",
		lines.OneLine(in.Name), instance.Format(in.Length(tour)), remark, len(tour))
	for _, city := range tour {
		fmt.Fprintln(out, in.Number(city))
	}
	fmt.Fprint(out, "-1\nEOF\n")
	return out.Flush()
}

// numberColumn heads the column of a CSV tour that holds the city numbers.
const numberColumn = "number"

// WriteCSV writes a row for each stop, with the city's number, name and any coordinates.
func WriteCSV(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	header := []string{"stop", numberColumn, "name", "x", "y"}
	if in.Metric == instance.GreatCircle {
		header[3], header[4] = "longitude", "latitude"
	}
	columns := len(header)
	if in.Unplaced {
		columns -= 2
	}
	out := csv.NewWriter(w)
	out.Write(header[:columns]) // the writer keeps its first error for the end
	for stop, city := range tour {
		at := in.Cities[city]
		out.Write([]string{
			strconv.Itoa(stop + 1), strconv.Itoa(in.Number(city)), asText(in.Label(city)),
			instance.Format(at.X), instance.Format(at.Y),
		}[:columns])
	}
	out.Flush()
	return out.Error()
}

// asText keeps a spreadsheet from running a name as a formula, and a terminal from obeying it.
func asText(name string) string {
	parts := strings.Split(name, "\n")
	for i, part := range parts {
		parts[i] = lines.OneLine(part)
	}
	if name = strings.Join(parts, "\n"); strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		return "'" + name
	}
	return name
}
