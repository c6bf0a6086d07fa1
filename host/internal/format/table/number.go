package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// A number with its thousands in groups, for each decimal mark. Indian groups of two are taken too.
var groupedNumber = map[byte]*regexp.Regexp{
	'.': regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}((,\d\d)*|([,'’ \x{a0}\x{202f}]\d{3})*)[,'’ \x{a0}\x{202f}]\d{3}(\.\d*)?$`),
	',': regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([.'’ \x{a0}\x{202f}]\d{3})+(,\d*)?$`),
}

// parseMarked reads a number that has the given decimal mark, and reports whether its thousands are grouped.
func parseMarked(text string, mark byte) (value float64, grouped bool, err error) {
	plain := text
	if mark == ',' {
		plain = strings.Map(swapMarks, text)
	}
	// "5," is more likely a field with its separator than a number.
	if value, err = reading.Coordinate(plain); err != reading.ErrNotANumber && !strings.HasSuffix(text, ",") {
		return value, false, err
	}
	if text == "" || text[len(text)-1] < '0' || text[len(text)-1] > '9' || !groupedNumber[mark].MatchString(text) {
		return 0, false, reading.ErrNotANumber
	}
	value, err = reading.Coordinate(strings.Map(dropGroupMarks, plain))
	return value, true, err
}

func swapMarks(c rune) rune {
	switch c {
	case '.':
		return ','
	case ',':
		return '.'
	}
	return c
}

func dropGroupMarks(c rune) rune {
	if strings.ContainsRune(",'’ \u00a0\u202f", c) {
		return -1
	}
	return c
}

// isNumber reports whether text is written as a number, with or without a unit.
func isNumber(text string) bool {
	if isBareNumber(text) {
		return true
	}
	q, ok := cutUnit(text)
	return ok && isBareNumber(q.number)
}

// isBareNumber reports whether text is written as a number with either decimal mark. NaN and infinity are.
func isBareNumber(text string) bool {
	if _, _, err := parseMarked(text, '.'); err != reading.ErrNotANumber {
		return true
	}
	_, _, err := parseMarked(text, ',')
	return err != reading.ErrNotANumber
}

// notation is how a table writes its coordinates.
type notation struct {
	mark   byte // the decimal mark, or 0 while no value has shown it
	groups bool // the other mark is known to group thousands
	usual  byte // the mark to assume when a value such as 1,234 could have either, or 0 to refuse it
}

// newNotation learns what it can from a sample of a table's coordinates.
func newNotation(decimal string, s separator, sample []string) (*notation, error) {
	switch decimal {
	case ".", ",":
		return &notation{mark: decimal[0], groups: true}, nil
	case "":
	default:
		return nil, fmt.Errorf(`the decimal mark is "." or ",", not %q`, decimal)
	}
	n := &notation{usual: '.'}
	for _, text := range sample {
		n.learn(text)
		// Semicolons go with decimal commas, so there 1.234 beside 987 may well be a thousand and more.
		if s == ';' && !strings.Contains(text, ".") {
			n.usual = ','
		}
	}
	return n, nil
}

// learn takes the decimal mark from a value that can be read only one way.
func (n *notation) learn(text string) {
	_, pointGroups, pointErr := parseMarked(text, '.')
	_, commaGroups, commaErr := parseMarked(text, ',')
	switch {
	case pointErr == nil && commaErr != nil && n.mark != ',':
		n.mark, n.groups = '.', n.groups || pointGroups
	case commaErr == nil && pointErr != nil && n.mark != '.':
		n.mark, n.groups = ',', n.groups || commaGroups
	}
}

var errAmbiguous = errors.New(`could have a decimal mark or a thousands mark: say which with --decimal "." or --decimal ","`)

// parse reads a coordinate. Its errors read on from the quoted text.
func (n *notation) parse(text string) (float64, error) {
	if n.mark == 0 && strings.ContainsAny(text, ".,") {
		if n.learn(text); n.mark == 0 && strings.IndexByte(text, n.usual) >= 0 && isBareNumber(text) {
			n.mark = n.usual
		}
	}
	mark := n.mark
	if mark == 0 {
		mark = n.usual
	}
	value, grouped, err := parseMarked(text, mark)
	switch {
	case err == reading.ErrNotANumber && isBareNumber(text):
		return 0, fmt.Errorf("does not have this table's decimal mark, %q", string(mark))
	case grouped && !n.groups && strings.ContainsRune(text, swapMarks(rune(mark))):
		if n.learn(text); !n.groups {
			return 0, errAmbiguous
		}
	}
	return value, err
}
