package drill

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// reader follows the state of the machine through a file.
type reader struct {
	program
	notation notation
	notice   func(string)

	inHeader, ended bool
	routing         bool // coordinates are a mill's path, not holes
	atHole          bool // where the machine stands will change with the order
	tool            int  // 0 for none
	batchOf         map[batch]int
	sizeOf          map[int]float64
	used            map[int]bool // the tools that have made holes
	x, y            coordinate
	cuts            int // slots and milled paths
	assumed         bool

	line      lines.Line
	block     int
	walled    bool       // a wall stands between the last hole and the next
	firstWall lines.Line // after the first hole
}

var errTooManyLines = fmt.Errorf("the drill file is past the limit of %d holes and other lines", MaxLines)

// Read returns the holes as cities, with a batch for each tool in each block. Each is named after its tool.
// format is "", or the digits as I.D, which overrule the file's.
func Read(file *lines.File, format string, notice func(string)) (*instance.Instance, error) {
	p, err := readProgram(file, format, notice)
	if err != nil {
		return nil, err
	}
	in := &instance.Instance{Metric: instance.Euclidean, Unit: p.unit, Batches: p.batches, Program: p}
	in.Cities, in.Names = make([]instance.Point, len(p.holes)), make([]string, len(p.holes))
	for _, cities := range p.batches {
		name := "T" + strconv.Itoa(p.holes[cities[0]].tool)
		for _, city := range cities {
			in.Cities[city], in.Names[city] = p.holes[city].Point, name
		}
	}
	return in, nil
}

func readProgram(file *lines.File, format string, notice func(string)) (*program, error) {
	err := file.Survey(lines.Limits{Bytes: MaxBytes, LineBytes: 1 << 20, Check: func(size lines.Size) error {
		if size.Lines > MaxLines {
			return errTooManyLines
		}
		return nil
	}})
	if err != nil {
		return nil, err
	}
	r := &reader{notice: notice, batchOf: make(map[batch]int), sizeOf: make(map[int]float64), used: make(map[int]bool)}
	if r.notation, err = newNotation(file, format); err != nil {
		return nil, err
	}
	r.format = format
	r.newline, r.lines = file.Newline(), make([]programLine, 0, file.Size.Lines)
	text, last := file.Lines(notice), 0
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		first := len(r.lines)
		r.line = line
		if err := r.command(codeOf(line.Text), line.Text); err != nil {
			return nil, line.Errorf("%w", err)
		}
		r.lines[first].blanks, last = int32(line.Number-last-1), line.Number
	}
	switch {
	case text.Err() != nil:
		return nil, text.Err()
	case len(r.holes) == 0:
		return nil, errors.New("the drill file has no holes")
	case !r.ended:
		notice("the drill file has no M30 at its end: is it whole?")
	}
	if r.cuts > 0 {
		notice(fmt.Sprintf("slots and milled paths stay where they are, and are not measured: %d", r.cuts))
	}
	if r.block > 0 {
		notice(fmt.Sprintf("the holes stay in %d blocks, parted by lines that may change how they are made; the first is line %d, %s",
			r.block+1, r.firstWall.Number, lines.Quote(r.firstWall.Text)))
	}
	p := r.program
	return &p, nil
}

var (
	incremental   = regexp.MustCompile(`^(G91|ICI(,ON)?)$`)
	toolChange    = regexp.MustCompile(`^T(\d{1,4})(?:[BCFHSZ][-+\d.]+)*([XY].*)?$`)
	move          = regexp.MustCompile(`^(?:R(\d{1,7})|G0?([0-3]))?(?:X([-+\d.]*\d\.?))?(?:Y([-+\d.]*\d\.?))?((?:[AIJF][-+\d.]+)*)$`)
	toolSize      = regexp.MustCompile(`C([\d.]+)`)
	startsMoving  = regexp.MustCompile(`^(G0?[0-35]|G81|R\d+)[XY]`)
	drillMode     = regexp.MustCompile(`^(G0?5|G81)$`)
	zeroAtOrigin  = regexp.MustCompile(`^G9[23]X[-+0.]+Y[-+0.]+$`)
	harmless      = regexp.MustCompile(`^(%|G90|G0?5|G81|M1[567]|M30|T\d+([XY].*)?|([XYR]|G0?[0-3]\D).*)$`)
	leavesInPlace = regexp.MustCompile(`^(%|G90|G4[012]|G0?4X?[\d.]*|M0[069]|M1[567]|M47.*|M95|[FS][\d.]+|(FMAT|VER|ATC|DETECT|ICI),.*)$`)
)

// command takes a line, and adds one or more to the program.
func (r *reader) command(code, text string) error {
	before := r.notation
	if len(r.holes) > 0 && isWall(code, text) {
		if r.walled = true; r.firstWall.Number == 0 {
			r.firstWall = r.line
		}
	}
	switch isNotation := r.notation.learn(code, text); {
	case r.notation != before && len(r.holes) > 0 && !r.ended:
		return errors.New("the units or digits change here, so holes cannot be moved past this line")
	case code == "" || isNotation:
	case incremental.MatchString(code):
		return errors.New("incremental coordinates are not supported: export the file with absolute ones")
	case r.ended && strings.ContainsAny(code[:1], "XY"):
		return errors.New("the file goes on after M30")
	case code[0] == 'X' || code[0] == 'Y' || r.inHeader && startsMoving.MatchString(code):
		return r.move(code, text)
	case code == "M48":
		r.inHeader = true
	case code == "%" || code == "M95":
		r.inHeader = false
	case code == "M30":
		r.ended = true
	case code[0] == 'T' && toolChange.MatchString(code):
		return r.changeTool(code, text)
	case r.inHeader || r.ended:
	case drillMode.MatchString(code):
		r.routing = false
	case strings.HasPrefix(code, "G92") && r.atHole:
		return errors.New("G92 may set the origin at the last hole, so the holes cannot be reordered")
	case code == "M15" && r.atHole:
		return errStartsAtHole
	case !leavesInPlace.MatchString(code) && !zeroAtOrigin.MatchString(code):
		return r.move(code, text)
	}
	return r.add(programLine{text: text})
}

// isWall reports whether a line is more than a move or a choice of tool. A comment is, since comments set plating,
// nets and sizes. One beside a hole is taken as that hole's own.
func isWall(code, text string) bool {
	if code != "" && (code[0] == 'X' || code[0] == 'Y') {
		return false
	}
	return !harmless.MatchString(code) || strings.Contains(text, ";")
}

func (r *reader) add(line programLine) error {
	if len(r.lines) == MaxLines {
		return errTooManyLines
	}
	r.lines = append(r.lines, line)
	return nil
}

func (r *reader) changeTool(code, text string) error {
	match := toolChange.FindStringSubmatch(code)
	tool, _ := strconv.Atoi(match[1])
	if stated := toolSize.FindStringSubmatch(code); stated != nil {
		size, _ := strconv.ParseFloat(stated[1], 64)
		if r.used[tool] && size != r.sizeOf[tool] {
			return fmt.Errorf("tool T%d changes its size here, so its holes cannot be moved past this line", tool)
		}
		r.sizeOf[tool] = size
	}
	// In the header a tool with a size is only defined. One without is chosen, by a file that never ends its header.
	if !r.inHeader || !strings.Contains(code, "C") {
		r.tool = tool
	}
	if hole := match[2]; hole != "" {
		choice := strings.TrimSuffix(code, hole)
		if _, comment, ok := strings.Cut(text, ";"); ok {
			choice += ";" + comment
		}
		return cmp.Or(r.add(programLine{text: choice}), r.move(hole, hole))
	}
	return r.add(programLine{text: text})
}

var errStartsAtHole = errors.New("a milled path starts from the last hole, so the holes cannot be reordered")

// move takes a hole, a row of repeats, a slot, or a step of the mill.
func (r *reader) move(code, text string) error {
	r.inHeader = false
	start, slotEnd, isSlot := strings.Cut(code, "G85")
	match := move.FindStringSubmatch(start)
	if match == nil || isSlot && !move.MatchString(slotEnd) {
		if code[0] == 'X' || code[0] == 'Y' {
			return fmt.Errorf("%s is not a hole: expected X and Y, each with a number", lines.Quote(text))
		}
		return fmt.Errorf("command %s is not supported: the holes might not survive another order", lines.Quote(text))
	}
	repeats, millCode, x, y, extras := match[1], match[2], match[3], match[4], match[5]
	r.routing = r.routing || millCode != ""
	switch {
	case repeats != "" && !r.routing && !isSlot:
		return r.repeat(repeats, x, y, text)
	case repeats != "" || extras != "" && !r.routing:
		return fmt.Errorf("command %s is not supported", lines.Quote(text))
	case r.atHole && r.routing && millCode != "0":
		return errStartsAtHole
	}
	if err := r.goTo(x, y); err != nil {
		return err
	}
	isWhole := x != "" && y != ""
	if !r.routing && !isSlot {
		if !isWhole {
			text = r.position() + commentOf(text)
		}
		return r.drill(text)
	}

	if r.atHole && !isWhole { // it must not take a coordinate from whichever hole comes before it
		if text = "G00" + r.position() + extras; isSlot {
			text = r.position() + "G85" + slotEnd
		}
		text += commentOf(r.line.Text)
	}
	if r.atHole = false; isSlot || millCode == "0" {
		r.cuts++
	}
	end := move.FindStringSubmatch(slotEnd)
	return cmp.Or(r.goTo(end[3], end[4]), r.add(programLine{text: text}))
}

// goTo moves the machine. A coordinate that is "" stays as it is.
func (r *reader) goTo(x, y string) (err error) {
	if r.x, err = r.coordinate(x, r.x); err == nil {
		r.y, err = r.coordinate(y, r.y)
	}
	return err
}

func (r *reader) coordinate(text string, otherwise coordinate) (coordinate, error) {
	if text == "" {
		return otherwise, nil
	}
	if !r.assumed {
		if assumption := r.notation.assumption(text); assumption != "" {
			r.assumed = true
			r.notice(assumption)
		}
	}
	return r.notation.parse(text)
}

func commentOf(text string) string {
	if i := strings.IndexByte(text, ';'); i >= 0 {
		return " " + text[i:]
	}
	return ""
}

func (r *reader) position() string { return "X" + cmp.Or(r.x.text, "0") + "Y" + cmp.Or(r.y.text, "0") }

// repeat drills a row of holes, each a step from the one before.
func (r *reader) repeat(times, x, y, text string) error {
	count, _ := strconv.Atoi(times)
	dx, xErr := r.coordinate(x, coordinate{})
	dy, yErr := r.coordinate(y, coordinate{})
	switch {
	case xErr != nil || yErr != nil:
		return cmp.Or(xErr, yErr)
	case count == 0 || !r.atHole:
		return errors.New("a repeat needs a count, and a hole before it")
	case len(r.lines)+count > MaxLines:
		return errTooManyLines
	}
	if comment := commentOf(text); comment != "" { // it is a wall, and must stay one
		if err := r.add(programLine{text: comment[1:]}); err != nil {
			return err
		}
	}
	for range count {
		x, xErr := r.notation.step(r.x, dx)
		y, yErr := r.notation.step(r.y, dy)
		if err := cmp.Or(xErr, yErr); err != nil {
			return err
		}
		if err := cmp.Or(r.goTo(x, y), r.drill(r.position())); err != nil {
			return err
		}
	}
	return nil
}

// drill makes a city of the place where the machine stands.
func (r *reader) drill(command string) error {
	if len(r.holes) == 0 {
		if r.unit = r.notation.unit(); !r.notation.unitStated {
			r.notice("the drill file has no METRIC or INCH, so its unit is taken as " + lines.Quote(r.unit))
		}
	}
	if r.walled {
		r.block, r.walled = r.block+1, false
	}
	if r.used[r.tool] = true; len(r.used) > MaxTools {
		return fmt.Errorf("the drill file is past the limit of %d tools", MaxTools)
	}
	at := site{instance.Point{X: r.x.value, Y: r.y.value}, batch{r.tool, r.block, r.sizeOf[r.tool]}}
	i, known := r.batchOf[at.batch]
	if !known {
		i = len(r.batches)
		r.batchOf[at.batch], r.batches = i, append(r.batches, nil)
	}
	r.batches[i] = append(r.batches[i], len(r.holes))
	r.holes, r.atHole = append(r.holes, hole{at, command}), true
	return r.add(programLine{vacancy: true})
}
