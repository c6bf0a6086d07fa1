package cityfile

import (
	"fmt"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// tally gathers the rows that deserve a notice, so that each reason is given once, with a count.
type tally []tallied

type tallied struct {
	reason string
	first  lines.Line
	rows   int
}

func (t *tally) add(line lines.Line, reason string) {
	if i := slices.IndexFunc(*t, func(entry tallied) bool { return entry.reason == reason }); i >= 0 {
		(*t)[i].rows++
	} else {
		*t = append(*t, tallied{reason, line, 1})
	}
}

func (t tally) report(notice func(string)) {
	for _, entry := range t {
		if entry.rows == 1 {
			notice(fmt.Sprintf("1 row is %s: line %d, %s", entry.reason, entry.first.Number, lines.Quote(entry.first.Text)))
		} else {
			notice(fmt.Sprintf("%d rows are %s; the first is line %d, %s", entry.rows, entry.reason, entry.first.Number, lines.Quote(entry.first.Text)))
		}
	}
}
