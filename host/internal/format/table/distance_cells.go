package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// distanceCells reads distances, which must all have one unit if they have any.
type distanceCells struct {
	notation *notation
	unit     string
}

// noDistance matches what people put on the diagonal, in the half that they leave out, or where there is no road.
var noDistance = regexp.MustCompile(`(?i)^(|-+|—|–|x|∞|\+?inf(inity)?|nan|#?n/?a|null|none)$`)

// parse returns NaN for an empty cell, and noRoad for an infinite one. Its errors read on from the quoted text.
func (c *distanceCells) parse(text string) (float64, error) {
	if text == "" {
		return math.NaN(), nil
	}
	value, err := c.notation.parse(text)
	if err == nil {
		return value, nil
	}
	switch q, hasUnit := cutUnit(text); {
	case hasUnit:
		if c.unit = cmp.Or(c.unit, q.unit); q.unit != c.unit {
			return 0, fmt.Errorf("is not in %s, as the others are", c.unit)
		}
		return q.value(c.notation)
	case text == "∞" || strings.Contains(strings.ToLower(text), "inf") && noDistance.MatchString(text):
		return reading.NoRoad, nil
	case noDistance.MatchString(text):
		return math.NaN(), nil
	}
	return 0, err
}
