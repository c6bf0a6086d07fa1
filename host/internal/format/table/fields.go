package table

import (
	"errors"
	"strings"
	"unicode"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// separator parts the fields of a table's row.
type separator byte

// blanks stands for any run of white space.
const blanks separator = ' '

var errOpenQuote = errors.New("a quoted field is never closed")

// split appends a row's trimmed fields to fields, leaving off the empty ones at its end.
// encoding/csv knows no runs of blanks, and its lenient mode lets a stray quote swallow rows.
func (s separator) split(fields []string, text string) ([]string, error) {
	if len(text) > reading.MaxRowBytes {
		return nil, errors.New("the row is past the limit of 1 MiB")
	}
	isPadding := func(c rune) bool { return unicode.IsSpace(c) && (s == blanks || c != rune(s)) }
	for text = strings.TrimLeftFunc(text, isPadding); text != ""; text = strings.TrimLeftFunc(text, isPadding) {
		var quoted string
		if text[0] == '"' {
			end := closingQuote(text)
			if end < 0 {
				return nil, errOpenQuote
			}
			quoted, text = strings.ReplaceAll(text[1:end], `""`, `"`), text[end+1:]
		}
		var plain string
		plain, text = s.cut(text)
		fields = append(fields, strings.TrimSpace(quoted+plain))
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

func (s separator) cut(text string) (field, rest string) {
	if s != blanks {
		field, rest, _ = strings.Cut(text, string(rune(s)))
		return field, rest
	}
	if end := strings.IndexFunc(text, unicode.IsSpace); end >= 0 {
		return text[:end], text[end:]
	}
	return text, ""
}

// closingQuote returns the index of the quote that closes the one at text[0], or -1.
func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// startsWord is a quick test that spares most rows of plain numbers any joining.
func startsWord(field string) bool {
	return field == "" || strings.IndexByte("0123456789+-.", field[0]) < 0 || field[len(field)-1]-'0' > 9
}

// joinWords makes one field of a name that blanks have split, such as New York.
func joinWords(fields []string) []string {
	joined, inName := fields[:0], false
	for _, field := range fields {
		isWord := !isNumber(field)
		if isWord && inName {
			joined[len(joined)-1] += " " + field
		} else {
			joined = append(joined, field)
		}
		inName = isWord
	}
	return joined
}

// findSeparator chooses the separator that finds two numbers on the most lines.
func findSeparator(sample []lines.Line) separator {
	type score struct{ rows, others int }
	rate := func(s separator) (total score) {
		for _, line := range sample {
			fields, _ := s.split(nil, line.Text)
			if countNumbers(fields) >= 2 && !isComment(line.Text) {
				total.rows++
				for _, field := range fields {
					if !isNumber(field) || strings.Contains(field, " ") {
						total.others++
					}
				}
			}
		}
		return total
	}
	// Commas and blanks also occur inside fields, so they come last, and the one that leaves less text wins:
	// "1,5 2,5" is parted by the blank and "1 , 2" by the comma.
	best, bestScore := blanks, rate(blanks)
	for _, s := range []separator{',', '|', ';', '\t'} {
		score := rate(s)
		tie := score.rows == bestScore.rows && (s != ',' || score.others <= bestScore.others)
		named := len(sample) > 0 && strings.ContainsRune(sample[len(sample)-1].Text, rune(s))
		if score.rows > bestScore.rows || tie && (score.rows > 0 || named) {
			best, bestScore = s, score
		}
	}
	if best == blanks && len(sample) > 1 {
		return separatorOfDegrees(sample[0].Text, sample[1].Text)
	}
	return best
}

// separatorOfDegrees goes by a header of latitude and longitude, since blanks also part the likes of 47 22 12 N.
func separatorOfDegrees(first, second string) separator {
	for _, s := range []separator{',', '|', ';'} {
		header, _ := s.split(nil, first)
		city, _ := s.split(nil, second)
		if len(withRole(header, latitudeRole)) > 0 && namesCoordinates(header) && len(city) == len(header) {
			return s
		}
	}
	return blanks
}

func countNumbers(fields []string) int { return reading.CountIf(fields, isNumber) }

// isComment reports whether a line starts with # and a blank, or is the fence of a table pasted from Markdown.
// A name may start with # too, as in "#12".
func isComment(text string) bool {
	text = strings.TrimSpace(text)
	return text == "#" || strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "##") || strings.HasPrefix(text, "```")
}

// countCells counts a row's fields with the empty ones at its end.
func (s separator) countCells(r row) int {
	if s == blanks {
		return len(r.fields)
	}
	end := r.Text[len(strings.TrimRight(r.Text, ` "`+string(rune(s)))):]
	return len(r.fields) + strings.Count(end, string(rune(s)))
}
