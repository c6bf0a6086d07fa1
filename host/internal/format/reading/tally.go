package reading

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Tally gathers the rows that deserve a notice, so that each reason is given once, with a count.
type Tally []tallied

type tallied struct {
	reason string
	first  lines.Line
	rows   int
}

// Add counts a row.
func (t *Tally) Add(line lines.Line, reason string) {
	if i := slices.IndexFunc(*t, func(entry tallied) bool { return entry.reason == reason }); i >= 0 {
		(*t)[i].rows++
	} else {
		*t = append(*t, tallied{reason, line, 1})
	}
}

// Report gives the notices.
func (t Tally) Report(notice func(string)) {
	for _, entry := range t {
		if entry.rows == 1 {
			notice(fmt.Sprintf("1 row is %s: line %d, %s", entry.reason, entry.first.Number, lines.Quote(entry.first.Text)))
		} else {
			notice(fmt.Sprintf("%d rows are %s; the first is line %d, %s", entry.rows, entry.reason, entry.first.Number, lines.Quote(entry.first.Text)))
		}
	}
}

// Reasons that several readers have.
const (
	AsComment = "left out as a comment"
	AsStray   = "left out, since a number on its own is no city"
)
