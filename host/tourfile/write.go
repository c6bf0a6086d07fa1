// Package tourfile reads and writes tours: in TSPLIB's format, as CSV, GPX, GeoJSON and SVG, and as drill files.
package tourfile

import (
	"bufio"
	"fmt"
	"io"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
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
