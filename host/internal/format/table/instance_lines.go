package table

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// A file of one instance a line holds x y x y ..., as the benchmarks of learned solvers do. The word "output" and a
// known tour may follow.
const tourMark = "output"

const maxInstanceLineBytes = 16 << 20

// HasInstanceOnEachLine tells such a file from a wide table, which has a header, numbers its rows or is square.
func HasInstanceOnEachLine(file *lines.File, options reading.Options) bool {
	if options.OneALine || options.PicksColumns() || options.Matrix || options.Header == "yes" {
		return options.OneALine
	}
	const leastNumbers = 8
	var rows []row
	hasTitle := false
	marked, wide, zeros := 0, 0, 0
	for _, line := range file.Head {
		if isComment(line.Text) {
			continue
		}
		text, _, hasMark := strings.Cut(line.Text, tourMark)
		r := row{line, numberFields(text)}
		if isTitle := len(rows) == 0 && len(r.fields) < leastNumbers && isHeading(text); isTitle || len(r.fields) == 0 {
			hasTitle = hasTitle || isTitle
			continue
		}
		start := r.fields[:min(len(r.fields), 2*leastNumbers)]
		isNumbers := reading.CountIf(start, isBareNumber) == len(start)
		if hasMark && isNumbers && len(r.fields) > 1 {
			marked++
		}
		if isNumbers && len(r.fields) >= leastNumbers && (len(r.fields)%2 == 0 || len(line.Text) > 32<<10) { // or cut short
			wide++
		}
		if diagonal := r.field(len(rows)); strings.Trim(diagonal, "0.eE+") == "" {
			zeros++
		}
		rows = append(rows, r)
	}
	if len(rows) == 0 || marked > 0 && 3*marked >= len(rows) {
		return len(rows) > 0
	}
	first := rows[0]
	isSquare := len(rows) == len(first.fields) || len(rows) > 1 && zeros == len(rows)
	if 2*wide <= len(rows) || isSquare || !isBareNumber(first.fields[0]) || len(first.fields) < 4 || len(rows) > 2 && rises(rows, 0) {
		return false
	}
	table := rowReader{text: file.HeadLines(), separator: findSeparator(file.Head)}
	top := table.sample()
	if hasTitle && slices.ContainsFunc(top, func(r row) bool { return namesCoordinates(r.fields) }) {
		return false
	} else if len(top) == 0 || len(top[len(top)/2].fields) < 4 { // its commas were decimal marks
		return false
	}
	table.ended = file.HeadIsAll()
	_, isSquare = findSquare(top, &table, options)
	return !isSquare
}

var partsNumbers = [256]bool{' ': true, '\t': true, ',': true, ';': true, '|': true, '"': true}

// OpenLines reads a file of one instance a line.
func OpenLines(file *lines.File, options reading.Options) (b reading.Batch, err error) {
	if _, err := newNotation(options.Decimal, blanks, nil); err != nil {
		return b, err
	}
	if !file.IsPipe() {
		for range instanceLines(file, func(string) {}) {
			b.Count++
		}
	}
	b.All = func(yield func(*instance.Instance, error) bool) {
		var values []float64
		var said bool
		for line, err := range instanceLines(file, options.Notice) {
			var in *instance.Instance
			if err == nil && !said && !options.OneALine && !strings.Contains(line.Text, tourMark) {
				said = true
				options.Notice("each line is taken as an instance, x y x y ...; --x and --y would pick two columns as the coordinates")
			}
			if err == nil {
				if values, err = parseInstanceLine(values[:0], line.Text, options.Decimal); err == nil {
					in, err = reading.FromCoordinates(values)
				}
				if err != nil {
					err = &reading.Fault{Err: line.Errorf("%w", err)}
				}
			} else if errors.Is(err, lines.ErrLongLine) {
				err = &reading.Fault{Err: err}
			}
			if !yield(in, err) {
				return
			}
		}
	}
	return b, nil
}

// instanceLines leaves out comments, empty rows, and a title or header above the first instance.
func instanceLines(file *lines.File, notice func(string)) iter.Seq2[lines.Line, error] {
	return func(yield func(lines.Line, error) bool) {
		started := false
		for line, err := range file.StreamLines(maxInstanceLineBytes) {
			if err == nil && (strings.Trim(line.Text, ` ,;|"`+"\t") == "" || isComment(line.Text)) {
				continue
			} else if err == nil && !started && isHeading(line.Text) {
				notice(fmt.Sprintf("line %d, %s, is taken as a title", line.Number, lines.Quote(line.Text)))
				continue
			}
			if started = true; !yield(line, err) {
				return
			}
		}
		if !started {
			yield(lines.Line{}, errors.New("the file has no instances"))
		}
	}
}

// isHeading knows words, and the numbers that pandas gives its columns.
func isHeading(text string) bool {
	fields := numberFields(text)
	isWords := len(fields) > 0 && 2*countNumbers(fields) <= len(fields) && !isNumber(fields[0])
	return isWords || countsFrom(0, fields) && strings.Contains(text, ",")
}

// numberFields parts a line at any separator. Beside semicolons or tabs, commas are decimal marks.
func numberFields(text string) []string {
	hasMarks := strings.ContainsAny(text, ";|\t") && !strings.Contains(text, ".")
	return strings.FieldsFunc(text, func(c rune) bool { return c < 128 && partsNumbers[c] && (c != ',' || !hasMarks) })
}

// parseInstanceLine appends a line's coordinates to values.
func parseInstanceLine(values []float64, text, decimal string) ([]float64, error) {
	text, tour, _ := strings.Cut(text, tourMark)
	if strings.Contains(tour, tourMark) {
		return nil, errors.New("two instances have run together")
	}
	text = strings.TrimRight(strings.TrimSpace(text), `,;|"`+"\t")
	if strings.Contains(text, ",") && !strings.Contains(text, ".") && decimal != "." {
		switch {
		case decimal == "," || strings.ContainsAny(text, ";|"):
			text = strings.ReplaceAll(text, ",", ".")
		case strings.ContainsAny(strings.ReplaceAll(text, ", ", ""), " \t\""):
			return nil, errors.New(`its commas could be decimal marks or part x from y: say which with --decimal "," or --decimal "."`)
		}
	}
	for at, cellIsEmpty := 0, true; at < len(text); {
		if c := text[at]; partsNumbers[c] {
			isSeparator := c != ' ' && c != '"'
			if isSeparator && cellIsEmpty && (c != '\t' || len(values) > 0) {
				return nil, fmt.Errorf("the cell after %d coordinates is empty", len(values))
			}
			at, cellIsEmpty = at+1, cellIsEmpty || isSeparator
			continue
		}
		end := at
		for end < len(text) && !partsNumbers[text[end]] {
			end++
		}
		value, err := reading.Coordinate(text[at:end])
		if err != nil {
			return nil, fmt.Errorf("coordinate %s %w", lines.Quote(text[at:end]), err)
		}
		values, at, cellIsEmpty = append(values, value), end, false
	}
	if len(values) == 0 || len(values)%2 == 1 {
		return nil, fmt.Errorf("%d numbers are not pairs of x and y", len(values))
	}
	return values, nil
}
