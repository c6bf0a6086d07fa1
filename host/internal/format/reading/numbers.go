package reading

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
)

// ErrNotANumber reads on from the quoted text.
var ErrNotANumber = errors.New("is not a number")

// Coordinate reads a number with a decimal point. Its errors read on from the quoted text.
func Coordinate(text string) (float64, error) {
	if size, negative := strings.CutPrefix(text, "\u2212"); negative { // a typeset minus
		text = "-" + size
	}
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil && !errors.Is(err, strconv.ErrRange), hasGoSyntax(text):
		return 0, ErrNotANumber
	case math.IsNaN(value), math.IsInf(value, 0) && err == nil:
		return 0, errors.New("is not a finite number")
	case math.Abs(value) > instance.MaxCoordinate:
		return 0, fmt.Errorf("is past the limit of %g", instance.MaxCoordinate)
	}
	return value, nil
}

// hasGoSyntax reports the hexadecimal and the underscores that ParseFloat takes, and no file of cities means.
func hasGoSyntax(number string) bool {
	for _, c := range []byte(number) {
		if c == 'x' || c == 'X' || c == '_' {
			return true
		}
	}
	return false
}

// WholeNumber reads a count or a city number, also as 7.0 or 7e0, which is how numeric libraries save one.
func WholeNumber(text string) (int, bool) {
	if number, err := strconv.Atoi(text); err == nil {
		return number, number >= 0
	}
	value, err := Coordinate(text)
	return int(value), err == nil && value >= 0 && value < 1<<53 && value == float64(int(value))
}

// HasDigit reports whether text could hold a number.
func HasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

// NumberList gathers city numbers that must all differ.
type NumberList struct {
	All  []int
	seen map[int]bool // nil while the numbers rise, since none can then repeat
}

// Add reports whether the number is new.
func (l *NumberList) Add(number int) bool {
	if l.seen == nil && len(l.All) > 0 && number <= l.All[len(l.All)-1] {
		l.seen = make(map[int]bool)
		for _, earlier := range l.All {
			l.seen[earlier] = true
		}
	}
	if l.seen[number] {
		return false
	} else if l.seen != nil {
		l.seen[number] = true
	}
	l.All = append(l.All, number)
	return true
}
