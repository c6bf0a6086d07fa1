package table

import (
	"errors"
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// idColumn is the column in which a table numbers its own cities.
type idColumn struct {
	column  int // -1 for none
	place   string
	used    bool // tours go by these numbers, not by the rows
	differs bool // from the rows' own count
	numbers reading.NumberList
}

func findIDs(header row, sample []row, c columns, options reading.Options) (ids idColumn, err error) {
	ids = idColumn{column: -1, used: options.IDs || options.IDColumn != ""}
	isID := func(column int) bool {
		if column == c.x || column == c.y || column == c.group {
			return false
		} else if header.field(column) != "" {
			return roleOf(header.field(column)) == numberRole && holdsNumbers(sample, column)
		}
		return column == 0 && holdsNumbers(sample, column) || len(sample) > 1 && countsRows(sample, column)
	}
	for column := len(sample[0].fields) - 1; column >= 0; column-- {
		if isID(column) {
			ids.column = column
		}
	}
	if ids.column < 0 && c.x != 0 && c.y != 0 && c.group != 0 && tellsApart(sample, 0) {
		ids.column = 0
	}
	if options.IDColumn != "" {
		ids.column, err = lookUp(header, options.IDColumn)
	} else if ids.used && ids.column < 0 {
		err = errors.New("no column seems to number the cities: pick one with --id-column")
	}
	ids.place = header.describe(ids.column)
	return ids, err
}

// tellsApart reports whether a column has a whole number of its own for each row, whatever its header calls it.
func tellsApart(sample []row, column int) bool {
	var numbers reading.NumberList
	for _, r := range sample {
		if number, ok := reading.WholeNumber(r.field(column)); !ok || !numbers.Add(number) {
			return false
		}
	}
	return len(sample) > 2
}

// add takes the id of the city that is the given one from the top.
func (ids *idColumn) add(text string, count int) error {
	if ids.column < 0 || ids.differs && !ids.used {
		return nil
	}
	id, ok := reading.WholeNumber(text)
	switch ids.differs = ids.differs || !ok || id != count; {
	case !ids.used:
	case !ok:
		return fmt.Errorf("id %s is not a whole number %s", lines.Quote(text), ids.place)
	case !ids.numbers.Add(id):
		return fmt.Errorf("id %d is listed twice %s", id, ids.place)
	}
	return nil
}

// finish returns the cities' numbers, or nil if they go by the rows.
func (ids *idColumn) finish(notice func(string)) []int {
	if ids.differs && !ids.used {
		notice(fmt.Sprintf("tours number the cities by row from 1, and not by the file's own ids %s; --ids writes and reads those", ids.place))
	}
	return ids.numbers.All
}
