package drill

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// notation is how a file writes its coordinates. One without a decimal point has its point implied.
type notation struct {
	habits
	metric, unitStated bool
	whole, decimals    int  // digits on each side of the implied point; both 0 until they are stated
	leftAligned        bool // LZ: leading zeros are kept, and trailing ones may be left off
	zerosStated        bool

	digitsGiven, zerosGiven bool // by the user, who overrules the file
}

var (
	givenFormat     = regexp.MustCompile(`^([1-6])[.:]([1-6])(?:,([LT]Z))?$`)
	digitsInUnits   = regexp.MustCompile(`,(0{1,6})\.(0{1,6})(,|$)`)
	digitsInComment = regexp.MustCompile(`FORMAT *[=:]? *\{? *([1-6]) *[:.] *([1-6])\b`)
	metricInComment = regexp.MustCompile(`HOLESIZE.* MM `) // Allegro's only word on its unit
)

func newNotation(file *lines.File, format string) (notation, error) {
	n := notation{habits: observe(file)}
	n.leftAligned = n.suggestLeftAligned()
	if format == "" {
		return n, nil
	}
	match := givenFormat.FindStringSubmatch(strings.ToUpper(format))
	if match == nil {
		return n, fmt.Errorf("--drill-format is 1 to 6 digits on each side of the point, such as 2.5 or 3.3,LZ, not %q", format)
	}
	n.whole, n.decimals, n.digitsGiven = int(match[1][0]-'0'), int(match[2][0]-'0'), true
	if match[3] != "" {
		n.leftAligned, n.zerosStated, n.zerosGiven = match[3] == "LZ", true, true
	}
	if n.longest > n.whole+n.decimals {
		return n, fmt.Errorf("--drill-format %s has %d digits, but the file has coordinates of %d", format, n.whole+n.decimals, n.longest)
	}
	return n, nil
}

// learn takes what a line says of the notation, and reports whether it was a command to that end.
func (n *notation) learn(code, text string) bool {
	if code == "" {
		text = strings.ToUpper(text)
		if match := digitsInComment.FindStringSubmatch(text); match != nil && !n.digitsGiven {
			n.whole, n.decimals = int(match[1][0]-'0'), int(match[2][0]-'0')
		}
		n.metric = n.metric || !n.unitStated && metricInComment.MatchString(text)
		return false
	}
	units, _, _ := strings.Cut(code, ",")
	if units != "METRIC" && units != "M71" && units != "INCH" && units != "M72" {
		return false
	}
	n.metric, n.unitStated = units == "METRIC" || units == "M71", true
	if leading := strings.Contains(code, ",LZ"); (leading || strings.Contains(code, ",TZ")) && !n.zerosGiven {
		n.leftAligned, n.zerosStated = leading, true
	}
	if match := digitsInUnits.FindStringSubmatch(code); match != nil && !n.digitsGiven {
		n.whole, n.decimals = len(match[1]), len(match[2])
	}
	return true
}

func (n notation) unit() string {
	if n.metric {
		return "mm"
	}
	return "in"
}

// digits returns those that are stated, or else the usual ones for coordinates as long as the file's.
func (n notation) digits() (whole, decimals int) {
	if n.decimals > 0 {
		return n.whole, n.decimals
	}
	width, boardDigits := max(n.longest, 6), 2 // no board is 100 inches or 1,000 mm across
	if n.longest == 5 && n.isPadded() {
		width = 5
	}
	if decimals = min(width-2, 5); n.metric {
		decimals, boardDigits = max(min(width-3, 3), width-4), 3
	}
	if !n.leftAligned || n.shortest == n.longest {
		decimals = max(decimals, n.significant-boardDigits)
	}
	return width - decimals, decimals
}

func (n notation) impliesPoint(text string) bool {
	return !strings.Contains(text, ".") && (!n.hasPoints || n.decimals > 0)
}

// assumption says what had to be guessed to read a coordinate, or "".
func (n notation) assumption(text string) string {
	whole, decimals := n.digits()
	zerosKnown := n.zerosStated || n.shortest == whole+decimals
	switch {
	case strings.Contains(text, ".") || n.decimals > 0 && zerosKnown || strings.Trim(text, "+-0") == "":
		return ""
	case !n.impliesPoint(text):
		return "other coordinates have decimal points, so those without one are taken as whole numbers"
	}
	zeros := "trailing"
	if n.leftAligned {
		zeros = "leading"
	}
	return fmt.Sprintf("the number format is not stated in full, and is taken as %d.%d digits with %s zeros; --drill-format sets it",
		whole, decimals, zeros)
}

// coordinate is a value with the text that stands for it, which is written back as it came.
type coordinate struct {
	value float64
	text  string
}

func (c coordinate) digits() string { return strings.TrimLeft(c.text, "+-") }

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

var errRepeatUnclear = errors.New("where this repeat's holes lie depends on a number format that the file does not state: " +
	"give --drill-format, such as 2.4,LZ or 3.3,TZ")

// step writes the coordinate that a repeat leads to, or "" if it stays. The text means the same hole as the repeat
// under every format that fits the file, since the machine may be set to another than the one that is guessed here.
func (n notation) step(from, by coordinate) (string, error) {
	if by.value == 0 {
		return "", nil
	}
	sum := from.value + by.value
	fromHasPoint, byHasPoint := strings.Contains(from.text, "."), strings.Contains(by.text, ".")
	switch {
	case byHasPoint && (fromHasPoint || from.value == 0), (byHasPoint || fromHasPoint) && n.decimals > 0 && n.zerosStated:
		decimals := func(c coordinate) int { _, fraction, _ := strings.Cut(c.text, "."); return len(fraction) }
		return strings.TrimRight(strconv.FormatFloat(sum, 'f', max(decimals(from), decimals(by), n.decimals, 1), 64), "0"), nil
	case byHasPoint || fromHasPoint && from.value != 0:
		return "", errRepeatUnclear
	}

	// Numbers of one width add up digit by digit, wherever the point is.
	width := len(by.digits())
	if from.value == 0 || len(from.digits()) == width {
		a, aErr := strconv.ParseInt(strings.TrimSuffix(from.text, "."), 10, 61)
		b, bErr := strconv.ParseInt(by.text, 10, 61)
		if text, fits := padded(a+b, width); fits && bErr == nil && (aErr == nil || from.value == 0) {
			return text, nil
		}
	}
	whole, decimals := n.digits()
	steps := math.Round(sum * math.Pow10(decimals))
	if !n.zerosStated && !n.showAlignment() || !n.impliesPoint(by.text) || math.Abs(steps) > 1e15 {
		return "", errRepeatUnclear
	} else if !n.leftAligned {
		return strconv.FormatInt(int64(steps), 10), nil
	}
	text, fits := padded(int64(steps), whole+decimals)
	if !fits || n.longest > whole+decimals {
		return "", fmt.Errorf("the repeat does not fit in %d.%d digits: give --drill-format", whole, decimals)
	}
	return text, nil
}

// padded writes a number with so many digits, and reports whether that is enough.
func padded(number int64, width int) (text string, fits bool) {
	text = fmt.Sprintf("%0*d", width, max(number, -number))
	if fits = len(text) == width; number < 0 {
		text = "-" + text
	}
	return text, fits
}
