package table

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// row is a line of a table, or several if a quoted field spans them.
type row struct {
	lines.Line
	fields []string
}

func (r row) field(column int) string {
	if column < 0 || column >= len(r.fields) {
		return ""
	}
	return r.fields[column]
}

// describe names a column, and its header if this row gives it one.
func (r row) describe(column int) string {
	if r.field(column) == "" {
		return fmt.Sprintf("(column %d)", column+1)
	}
	return fmt.Sprintf("(column %d, %s)", column+1, lines.Quote(r.field(column)))
}

// rowReader yields the rows of a table that hold anything.
type rowReader struct {
	text      *lines.Reader
	separator separator
	pairs     *pairColumn // nil unless one cell holds both coordinates
	ended     bool        // the sample was the whole table
	noted     reading.Tally
	err       error

	isLenient bool // a stray quote spoils only its own row, which goes to unclosed
	unclosed  []row
	ahead     []lines.Line // that were read in search of a closing quote, and are rows of their own
}

// lookForPairs turns to a column of pairs, unless the flags, the header or the rows offer two columns of coordinates.
func (r *rowReader) lookForPairs(sample []lines.Line, o reading.Options) {
	asked := o.X != "" && o.X == o.Y || o.Latitude != "" && o.Latitude == o.Longitude
	if o.PicksColumns() && !asked {
		return
	}
	plain, named := 0, false
	for _, line := range sample {
		fields, _ := r.separator.split(nil, line.Text)
		if countNumbers(fields) >= 2 {
			plain++
		} else if plain == 0 {
			named = named || namesCoordinates(fields)
		}
	}
	pairs := findPairs(sample)
	switch {
	case pairs == nil:
	case !asked && named && !pairs.isNamed() && r.fillsNamedColumn(sample): // so "47,1° O" is a damaged number, not a pair
	case asked, 2*plain < len(pairs.sample), pairs.isNamed() && !named, pairs.isNamed() && pairs.separator != r.separator && pairs.width > 1:
		r.pairs, r.separator = pairs, pairs.separator
	}
}

// fillsNamedColumn reports whether a header names both coordinates, and the row below has a number under one of them.
func (r *rowReader) fillsNamedColumn(sample []lines.Line) bool {
	for i := 1; i < len(sample) && r.separator != blanks; i++ {
		if header, _ := r.separator.split(nil, sample[i-1].Text); namesCoordinates(header) {
			city, _ := r.separator.split(nil, sample[i].Text)
			isFilled := func(column int) bool { return isNumber(city[column]) }
			return len(city) == len(header) && slices.ContainsFunc(coordinateColumns(header), isFilled)
		}
	}
	return false
}

// sample takes the first rows.
func (r *rowReader) sample() (top []row) {
	const mostBytes = 2 << 20
	for size := 0; len(top) < lines.HeadLines && size < mostBytes; {
		next, ok := r.next(nil)
		if r.ended = !ok; r.ended {
			break
		}
		top, size = append(top, next), size+len(next.Text)
	}
	return top
}

// after yields rows of the sample, and then the rest of the table. Each of those takes the space of the one before.
func (r *rowReader) after(sample []row) iter.Seq[row] {
	return func(yield func(row) bool) {
		for _, next := range sample {
			if !yield(next) {
				return
			}
		}
		for next, ok := r.next(nil); ok && yield(next); {
			next, ok = r.next(next.fields)
		}
	}
}

// maxRowLines bounds the lines of one row, so that a stray quote is reported near where it stands.
const maxRowLines = 8

// next reads a row into the space of fields. It returns false at the end, or after an error.
func (r *rowReader) next(fields []string) (row, bool) {
	for line, ok := r.line(); ok && r.err == nil; line, ok = r.line() {
		split, err := r.separator.split(fields[:0], line.Text)
		if err != nil && isComment(line.Text) {
			r.noted.Add(line, reading.AsComment)
			continue
		} else if isRule(line.Text) {
			continue
		}
		first := line
		var taken []lines.Line
		for err == errOpenQuote && len(taken)+1 < maxRowLines {
			more, ok := r.line()
			if ok {
				taken = append(taken, more)
			}
			if !ok || r.isWholeRow(more.Text) {
				break
			}
			line.Text += "\n" + more.Text
			split, err = r.separator.split(fields[:0], line.Text)
		}
		if err == errOpenQuote && r.isLenient {
			split, _ = r.separator.split(nil, strings.ReplaceAll(first.Text, `"`, ""))
			r.unclosed, r.ahead = append(r.unclosed, row{first, split}), append(taken, r.ahead...)
		} else if err != nil {
			r.err = line.Errorf("%w", err)
		} else if len(split) > 0 {
			if r.pairs != nil {
				split = r.pairs.widen(split)
			}
			return row{line, split}, true
		} else {
			r.noted.Add(line, "left out for having only empty cells")
		}
	}
	return row{}, false
}

func (r *rowReader) line() (lines.Line, bool) {
	if len(r.ahead) == 0 {
		return r.text.Next()
	}
	line := r.ahead[0]
	r.ahead = r.ahead[1:]
	return line, true
}

// isRule knows the line that Markdown and database shells draw under a header.
func isRule(text string) bool {
	return (strings.Contains(text, "---") || strings.Contains(text, "===")) && strings.Trim(text, "-=+|: ") == ""
}

// isWholeRow tells a city of its own, which an open quote must not swallow, from the rest of a field.
func (r *rowReader) isWholeRow(text string) bool {
	fields, _ := r.separator.split(nil, text)
	return strings.Count(text, `"`)%2 == 0 && countNumbers(fields) >= 2
}
