package table

import (
	"errors"
	"math"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

// quantity is a cell's number, parted from the unit that it carries.
type quantity struct {
	number           string
	minutes, seconds string // of an angle
	unit             string
	hemisphere       byte // N, S, E, W or 0
}

const (
	degreeSign = "°"
	// Â° is what a spreadsheet makes of the sign when it takes UTF-8 for Windows-1252.
	degreeMarks = `Â?°|º|˚|(?i:degrees?|deg)`
)

// unitOfSpelling maps each way to write a unit of length, in lower case, to its symbol.
var unitOfSpelling = func() map[string]string {
	units := make(map[string]string)
	for line := range strings.SplitSeq(`nm|µm μm um micron microns|mm millimeter millimeters millimetre millimetres|`+
		`cm centimeter centimeters centimetre centimetres|m meter meters metre metres|km kilometer kilometers kilometre kilometres|`+
		`mil mils thou|in inch inches " ″|ft foot feet|yd yard yards|mi mile miles|nmi|px pixel pixels|pt`, "|") {
		spellings := strings.Fields(line)
		for _, spelling := range spellings {
			units[spelling] = spellings[0]
		}
	}
	return units
}()

// lengthUnit returns the symbol of a unit of length, or "". A capital M is none, since 3M is more likely a name.
func lengthUnit(word string) string {
	if word == "M" {
		return ""
	}
	return unitOfSpelling[strings.ToLower(word)]
}

var (
	lengthWithUnit = regexp.MustCompile(`^(.*\d)[\s\x{a0}\x{202f}]*(\pL+|["″])$`)
	angleWithUnit  = regexp.MustCompile(`^([NSEW]?) *([-+−]?[\d.,]*\d)[ \x{a0}]*` +
		`(?:(` + degreeMarks + `) *(?:([\d.,]*\d) *['′’]? *(?:([\d.,]*\d) *(?:"|″|”|''|′′))?)?)? *([NSEW]?)$`)
	angleWord  = regexp.MustCompile(`^((` + degreeMarks + `)?[NSEW]?|[\d.,]+(['′’"″”]|'')[NSEW]?)$`)
	looseAngle = regexp.MustCompile(`^([NSEWnsew]?) *([-+−]?[\d.,]*\d)(?:[ :d°] *(\d[\d.,]*)(?:[ :m'] *(\d[\d.,]*)"?|[m'])?|[d°])? *([NSEWnsew]?)$`)
)

// cutUnit reads 12.5 mm, 47.1°, 47.1 S or 47°22'12"N. It returns false for anything else, a bare number included.
func cutUnit(text string) (quantity, bool) {
	const longest = 64
	if len(text) > longest || !reading.HasDigit(text) {
		return quantity{}, false
	}
	if match := lengthWithUnit.FindStringSubmatch(text); match != nil && lengthUnit(match[2]) != "" {
		return quantity{number: match[1], unit: lengthUnit(match[2])}, true
	}
	match := angleWithUnit.FindStringSubmatch(text)
	if match == nil {
		return quantity{}, false
	}
	q, letters, signed := quantity{number: match[2], minutes: match[4], seconds: match[5], unit: degreeSign}, match[1]+match[6], match[3] != ""
	if letters != "" {
		q.hemisphere = letters[0]
	}
	// A bare 12E or N7 is more likely a name.
	return q, len(letters) < 2 && (signed || letters != "" && strings.ContainsAny(q.number, ".,"))
}

// cutLooseAngle reads 47N, 47.1s, 47:22:12, 47 22 12 N or 47d22m12sN. Since names and times look the same, it is only for
// a column that is known to hold degrees.
func cutLooseAngle(text string) (quantity, bool) {
	// After minutes marked m, an s marks the seconds and not the south.
	if strings.Contains(text, "m") {
		text = strings.Replace(text, "s", "", 1)
	}
	match := looseAngle.FindStringSubmatch(text)
	if match == nil {
		return quantity{}, false
	}
	q, letters := quantity{number: match[2], minutes: match[3], seconds: match[4], unit: degreeSign}, strings.ToUpper(match[1]+match[5])
	if letters != "" {
		q.hemisphere = letters[0]
	}
	// "47.1 8.1" is two coordinates, and "47 1" may be a number with a slip of the hand.
	isWhole := q.minutes == "" || !strings.ContainsAny(q.number, ".,") && (letters != "" || q.seconds != "" || strings.ContainsAny(text, ":d°"))
	return q, len(letters) < 2 && isWhole
}

// withoutUnits leaves just the number in each cell that carries a unit.
func withoutUnits(cells []string) []string {
	for i, text := range cells {
		if q, ok := cutUnit(text); ok {
			cells[i] = q.number
		}
	}
	return cells
}

// value returns the quantity, with south and west negative. Its errors read on from the quoted text.
func (q quantity) value(n *notation) (float64, error) {
	value, err := n.parse(q.number)
	if err != nil {
		return 0, err
	}
	for i, text := range []string{q.minutes, q.seconds} {
		if text == "" {
			continue
		}
		part, err := reading.Coordinate(strings.Replace(text, ",", ".", 1))
		if err != nil || part > 60 {
			return 0, errors.New("has minutes or seconds that are not from 0 to 60")
		}
		value += math.Copysign(part/math.Pow(60, float64(i+1)), value)
	}
	switch {
	case q.hemisphere != 0 && math.Signbit(value):
		return 0, errors.New("has both a sign and a hemisphere")
	case q.hemisphere == 'S' || q.hemisphere == 'W':
		return -value, nil
	}
	return value, nil
}

// axis returns the coordinate that the hemisphere stands for, if there is one.
func (q quantity) axis() role {
	switch q.hemisphere {
	case 'N', 'S':
		return latitudeRole
	case 'E', 'W':
		return longitudeRole
	}
	return noRole
}

// joinUnits gives each number back the unit that blanks have split from it. It leaves alone a row with just one such
// word, which is then a name.
func joinUnits(fields []string) []string {
	var joined []string
	joins := 0
	for i, field := range fields {
		if last := len(joined) - 1; i > 0 && !isBareNumber(field) && (lengthUnit(field) != "" || angleWord.MatchString(field)) && isNumber(joined[last]+" "+field) {
			joined[last] += " " + field
			joins++
		} else {
			joined = append(joined, field)
		}
	}
	if joins < 2 {
		return fields
	}
	return joined
}
