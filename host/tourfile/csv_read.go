package tourfile

import (
	"encoding/csv"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// csvLayout is where a table keeps its city numbers.
type csvLayout struct {
	separator     rune
	column, above int // above counts the lines down to the header
	instance      int // -1 in a file of one tour
}

// findCSVLayout recognises the header of WriteCSV, also after a spreadsheet has saved it again below a title.
func findCSVLayout(head []lines.Line) (csvLayout, bool) {
	const mostAbove = 8
	for i, line := range head[:min(len(head), mostAbove)] {
		for _, separator := range ",;\t" {
			header, _ := splitRow(line.Text, separator)
			find := func(name string) int {
				return slices.IndexFunc(header, func(field string) bool { return strings.EqualFold(strings.Trim(field, `" `), name) })
			}
			column := find(numberColumn)
			if keyword, _ := line.Keyword(); column >= 0 && keyword != "NAME" && keyword != "COMMENT" {
				return csvLayout{separator, column, i + 1, find(instanceColumn)}, true
			}
		}
	}
	return csvLayout{}, false
}

func (l *stopList) readCSV(text *lines.Reader, layout csvLayout) error {
	return layout.read(text, func(line lines.Line, number, _ string) error { return l.add(line, number) })
}

// read hands on each row's city number, and the name of its instance if it has one.
func (layout csvLayout) read(text *lines.Reader, take func(line lines.Line, number, name string) error) error {
	for range layout.above {
		text.Next()
	}
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		if len(line.Text) > maxRowBytes {
			return line.Errorf("the row is past the limit of %d MiB", maxRowBytes>>20)
		}
		for quotes, first := strings.Count(line.Text, `"`), line.Number; quotes%2 == 1; { // a name may span lines
			more, ok := text.Next()
			if !ok || more.Number > first+maxRowLines || len(more.Text) > maxRowBytes {
				return line.Errorf("a quoted field is never closed")
			}
			line.Text += " " + more.Text
			quotes += strings.Count(more.Text, `"`)
		}
		fields, err := splitRow(line.Text, layout.separator)
		if err == nil && strings.TrimSpace(strings.Join(fields, "")) == "" {
			continue
		}
		if err != nil || layout.column >= len(fields) {
			return line.Errorf("the row %s has no city number", lines.Quote(line.Text))
		}
		name := ""
		if layout.instance >= 0 && layout.instance < len(fields) {
			name = fields[layout.instance]
		}
		if err := take(line, strings.TrimSpace(fields[layout.column]), name); err != nil {
			return err
		}
	}
	return nil
}

// Limits on a row, which stop a stray quote from gathering the rest of the file.
const (
	maxRowBytes = 8 << 20
	maxRowLines = 1000
)

func splitRow(text string, separator rune) ([]string, error) {
	row := csv.NewReader(strings.NewReader(text))
	row.Comma, row.LazyQuotes = separator, true
	return row.Read()
}
