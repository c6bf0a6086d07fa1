package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// A list of pairs has a row for each road: where it starts, where it ends, and its distance.

var (
	fromWord = regexp.MustCompile(`\b(from|source|src|origin|orig|start|input|in fid|von|fromid|inputid)\b`)
	toWord   = regexp.MustCompile(`\b(to|target|dst|dest|destination|end|near fid|nach|toid|targetid)\b`)
	// The words for a distance, and for the sum of several.
	weightWord = regexp.MustCompile(`\b(dist|distance|length|cost|weight|time|duration|minutes|min|seconds|sec|hours|` +
		`km|kilomet\w+|met(er|re)s|miles|entfernung|distanz|dauer|zeit)\b`)
	totalWord = regexp.MustCompile(`\b(total|agg)\b`)
	idWord    = regexp.MustCompile(`id\b`)
	notLetter = regexp.MustCompile(`\PL+`)
)

// withWord returns the columns whose header has a word, also within "OriginID" or "origin_id".
func withWord(header []string, word *regexp.Regexp) (found []int) {
	for column, text := range header {
		if word.MatchString(strings.ToLower(notLetter.ReplaceAllString(camelHump.ReplaceAllString(text, "$1 $2"), " "))) {
			found = append(found, column)
		}
	}
	return found
}

// pairsLayout is where a list keeps what.
type pairsLayout struct {
	separator        separator
	header           row // has no fields if the list has no header
	first            int // the number of the first line that holds a pair
	from, to, weight int
}

// IsPairs reports whether the flags, a header or rows such as "Mill,Inn,3" show a list of pairs.
func IsPairs(head []lines.Line, options reading.Options) bool {
	_, ok := findPairsLayout(head, options)
	return options.From+options.To != "" || ok && !options.PicksColumns() && !options.Matrix && !options.OneALine
}

func findPairsLayout(head []lines.Line, options reading.Options) (pairsLayout, bool) {
	const mostAbove = 8
	asked := options.From+options.To != ""
	for i, line := range head[:min(len(head), mostAbove)] {
		for _, s := range []separator{'\t', ';', '|', ',', blanks} {
			split := func(line lines.Line) []string { fields, _ := s.split(nil, line.Text); return fields }
			fields, below := split(line), head[i+1:min(len(head), i+1+mostAbove)]
			cells := s.countCells(row{line, fields}) // with the empty columns that spreadsheets leave
			fits := func(line lines.Line) bool {
				count := s.countCells(row{line, split(line)})
				return count >= len(fields) && count <= cells && countNumbers(split(line)) > 0
			}
			if len(fields) < 3 || isComment(line.Text) || len(below) > 0 && !slices.ContainsFunc(below, fits) {
				continue
			} else if s == blanks && len(below) > 0 && strings.ContainsAny(below[0].Text, "\t;|,") && !fits(below[0]) {
				continue // a title
			}
			if countNumbers(fields) == 0 && options.Header != "no" || options.Header == "yes" {
				if asked || namesPairs(fields, options) {
					return pairsLayout{separator: s, header: row{line, fields}, first: line.Number + 1}, true
				}
			} else if asked || len(fields) == 3 && joinsNames(head[i:], split) {
				return pairsLayout{separator: s, first: line.Number}, true
			} else if s != blanks {
				return pairsLayout{}, false
			}
		}
	}
	return pairsLayout{}, false
}

func namesPairs(header []string, options reading.Options) bool {
	from, to := withWord(header, fromWord), withWord(header, toWord)
	hasWeight := len(header) == 3 || options.Weight != "" || len(withWord(header, weightWord)) > 0
	return from != nil && to != nil && from[0] != to[len(to)-1] && hasWeight && !namesCoordinates(header)
}

// joinsNames reports whether rows start with two names, of which some stand on both sides, and end with a number.
func joinsNames(sample []lines.Line, split func(lines.Line) []string) bool {
	starts, ends := make(map[string]bool), []string(nil)
	for _, line := range sample {
		if fields := split(line); len(fields) == 3 && countNumbers(fields[:2]) == 0 && isNumber(fields[2]) {
			starts[fields[0]], ends = true, append(ends, fields[1])
		}
	}
	return 2*len(ends) > len(sample) && slices.ContainsFunc(ends, func(end string) bool { return starts[end] })
}

// choose finds the three columns by the flags, by the header, or else in their usual order.
func (l *pairsLayout) choose(options reading.Options) error {
	header := l.header.fields
	weights := withWord(header, weightWord)
	if totals := withWord(header, totalWord); len(totals) == 1 && slices.Contains(weights, totals[0]) {
		weights = totals
	}
	place := func(word *regexp.Regexp) []int {
		found := slices.DeleteFunc(withWord(header, word), func(column int) bool { return slices.Contains(weights, column) })
		ids := withWord(header, idWord) // which tell places apart where names may not
		if i := slices.IndexFunc(found, func(column int) bool { return slices.Contains(ids, column) }); i >= 0 {
			return found[i : i+1]
		}
		return found
	}
	pick := func(flag, choice string, found []int, usual int) (int, error) {
		switch {
		case choice != "":
			return lookUp(l.header, choice)
		case len(found) == 1:
			return found[0], nil
		case len(header) <= 3:
			return usual, nil
		case len(found) == 0:
			return 0, l.header.Errorf("this is a list of pairs, but its header does not show all columns: give --%s", flag)
		}
		var choices []string
		for _, column := range found[:min(len(found), 8)] {
			choices = append(choices, fmt.Sprintf("--%s %s", flag, lines.Quote(header[column])))
		}
		return 0, l.header.Errorf("several columns could serve: pick one, with %s", strings.Join(choices, ", or "))
	}
	var errs [3]error
	l.from, errs[0] = pick("from", options.From, place(fromWord), 0)
	l.to, errs[1] = pick("to", options.To, place(toWord), 1)
	l.weight, errs[2] = pick("weight", options.Weight, weights, max(3-l.from-l.to, 0))
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	} else if l.from == l.to || l.weight == l.from || l.weight == l.to {
		return errors.New("a list of pairs needs three different columns: give --from, --to and --weight")
	}
	return nil
}

// ReadPairs reads a list of pairs. One that is not listed is a road that may not be taken.
func ReadPairs(file *lines.File, options reading.Options) (*instance.Instance, error) {
	layout, ok := findPairsLayout(file.Head, options)
	if !ok {
		return nil, errors.New("--from and --to need rows of three columns or more")
	} else if err := layout.choose(options); err != nil {
		return nil, err
	}
	err := file.Survey(lines.Limits{LineBytes: reading.MaxRowBytes, Check: func(size lines.Size) error {
		if size.Rows > maxPairs+lines.HeadLines {
			return fmt.Errorf("the list is past the limit of %d pairs", maxPairs)
		}
		return nil
	}})
	if err != nil {
		return nil, err
	}
	text := file.Lines(options.Notice)
	rows, list := rowReader{text: text, separator: layout.separator}, roadList{pairsLayout: layout, placeOf: make(map[string]int16)}
	err = list.read(&rows, file.Size.Rows, options)
	if err = cmp.Or(text.Err(), rows.err, err); err != nil {
		return nil, err
	}
	rows.noted.Report(options.Notice)
	return list.instance(options)
}
