package drill

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// notation is how a file writes its coordinates. One without a decimal point has its point implied.
type notation struct {
	metric          bool
	whole, decimals int  // digits on each side of the implied point; both 0 until they are stated
	leftAligned     bool // LZ: leading zeros are kept, and trailing ones may be left off
	zerosStated     bool
	hasPoints       bool // the file writes decimal points, so a number without one is whole unless the digits are stated
}

var (
	decimalCoordinate = regexp.MustCompile(`^[^;]*[XY][-+]?\d*\.`)
	paddedCoordinate  = regexp.MustCompile(`^[^;]*[XY][-+]?0\d`)
	digitsInUnits     = regexp.MustCompile(`,(0{1,6})\.(0{1,6})(,|$)`)
	digitsInComment   = regexp.MustCompile(`FORMAT *[=:]? *\{? *([1-6]) *[:.] *([1-6])\b`)
)

// guessNotation goes by the coordinates at the head of a file, for what the file may not state.
func guessNotation(head []lines.Line) (n notation) {
	for _, line := range head {
		code := codeOf(line.Text)
		n.hasPoints = n.hasPoints || decimalCoordinate.MatchString(code)
		n.leftAligned = n.leftAligned || paddedCoordinate.MatchString(code)
	}
	return n
}

// learn takes what a line says of the notation, and reports whether it was a command to that end.
func (n *notation) learn(code, text string) bool {
	if code == "" {
		if match := digitsInComment.FindStringSubmatch(strings.ToUpper(text)); match != nil {
			n.whole, n.decimals = int(match[1][0]-'0'), int(match[2][0]-'0')
		}
		return false
	}
	units, _, _ := strings.Cut(code, ",")
	if units != "METRIC" && units != "M71" && units != "INCH" && units != "M72" {
		return false
	}
	n.metric = units == "METRIC" || units == "M71"
	if leading := strings.Contains(code, ",LZ"); leading || strings.Contains(code, ",TZ") {
		n.leftAligned, n.zerosStated = leading, true
	}
	if match := digitsInUnits.FindStringSubmatch(code); match != nil {
		n.whole, n.decimals = len(match[1]), len(match[2])
	}
	return true
}

// digits returns those that are stated, or else Excellon's usual ones.
func (n notation) digits() (whole, decimals int) {
	switch {
	case n.decimals > 0:
		return n.whole, n.decimals
	case n.metric:
		return 3, 3
	}
	return 2, 4
}

func (n notation) impliesPoint(text string) bool {
	return !strings.Contains(text, ".") && (!n.hasPoints || n.decimals > 0)
}

// assumption says what had to be guessed to read a coordinate, or "".
func (n notation) assumption(text string) string {
	switch whole, decimals := n.digits(); {
	case strings.Contains(text, ".") || n.decimals > 0 && n.zerosStated || strings.Trim(text, "+-0") == "":
		return ""
	case !n.impliesPoint(text):
		return "other coordinates have decimal points, so those without one are taken as whole numbers"
	case n.leftAligned:
		return fmt.Sprintf("the number format is not stated in full, and is taken as %d.%d digits with leading zeros", whole, decimals)
	default:
		return fmt.Sprintf("the number format is not stated in full, and is taken as %d.%d digits with trailing zeros", whole, decimals)
	}
}

// coordinate is a value with the text that stands for it, which is written back as it came.
type coordinate struct {
	value float64
	text  string
}

const longestNumber = 20

func (n notation) parse(text string) (coordinate, error) {
	exponent := 0
	if whole, decimals := n.digits(); n.impliesPoint(text) {
		if exponent = -decimals; n.leftAligned {
			exponent = max(whole-len(strings.TrimLeft(text, "+-")), -decimals)
		}
	}
	value, err := strconv.ParseFloat(text+"e"+strconv.Itoa(exponent), 64)
	if err != nil || len(text) > longestNumber {
		return coordinate{}, fmt.Errorf("coordinate %s is not a number of up to %d characters", lines.Quote(text), longestNumber)
	}
	return coordinate{value, text}, nil
}

// format writes a value that the file only implies, in the file's own style.
func (n notation) format(value float64) string {
	whole, decimals := n.digits()
	if n.hasPoints {
		return strings.TrimRight(strconv.FormatFloat(value, 'f', 8, 64), "0")
	}
	width := 0
	if n.leftAligned {
		width = whole + decimals
	}
	steps, sign := math.Round(value*math.Pow10(decimals)), ""
	if steps < 0 {
		sign = "-"
	}
	return fmt.Sprintf("%s%0*.0f", sign, width, math.Abs(steps))
}
