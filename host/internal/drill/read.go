package drill

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// reader follows the state of the machine through a file.
type reader struct {
	program
	in       instance.Instance
	notation notation
	notice   func(string)

	inHeader, ended bool
	routing         bool // coordinates are a mill's path, not holes
	atHole          bool // where the machine stands will change with the order
	tool            int  // 0 for none
	batchOf         map[int]int
	sizeOf          map[int]float64
	x, y            coordinate
	cuts            int // slots and milled paths
	attributes      int // of single holes, which XNC writes as comments
	assumed         bool
}

var errTooManyLines = fmt.Errorf("the drill file is past the limit of %d holes and other lines", MaxLines)

// Read returns the holes as cities, with a batch for each tool. Each is named after its tool.
func Read(file *lines.File, notice func(string)) (*instance.Instance, error) {
	err := file.Survey(lines.Limits{Bytes: MaxBytes, LineBytes: 1 << 20, Check: func(size lines.Size) error {
		if size.Lines > MaxLines {
			return errTooManyLines
		}
		return nil
	}})
	if err != nil {
		return nil, err
	}
	r := &reader{notation: guessNotation(file.Head), notice: notice, batchOf: make(map[int]int), sizeOf: make(map[int]float64)}
	r.newline, r.lines = file.Newline(), make([]programLine, 0, file.Size.Lines)
	text, last := file.Lines(notice), 0
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		first := len(r.lines)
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
	if r.attributes > 0 {
		notice(fmt.Sprintf("object attributes (TO) stay on their lines, so in another order they describe other holes: %d", r.attributes))
	}
	in, program := r.in, r.program
	in.Metric, in.Batches, in.Program = instance.Euclidean, r.tools, &program
	return &in, nil
}

var (
	incremental   = regexp.MustCompile(`^(G91|ICI(,ON)?)$`)
	toolChange    = regexp.MustCompile(`^T(\d{1,4})(?:[BCFHSZ][-+\d.]+)*([XY].*)?$`)
	move          = regexp.MustCompile(`^(?:R(\d{1,7})|G0?([0-3]))?(?:X([-+\d.]*\d\.?))?(?:Y([-+\d.]*\d\.?))?((?:[AIJF][-+\d.]+)*)$`)
	toolSize      = regexp.MustCompile(`C([\d.]+)`)
	startsMoving  = regexp.MustCompile(`^(G0?[0-35]|G81|R\d+)[XY]`)
	drillMode     = regexp.MustCompile(`^(G0?5|G81)$`)
	zeroAtOrigin  = regexp.MustCompile(`^G9[23]X[-+0.]+Y[-+0.]+$`)
	leavesInPlace = regexp.MustCompile(`^(%|G90|G4[012]|G0?4X?[\d.]*|M0[069]|M1[567]|M47.*|M95|[FS][\d.]+|(FMAT|VER|ATC|DETECT|ICI),.*)$`)
)

// command takes a line, and adds one or more to the program.
func (r *reader) command(code, text string) error {
	before := r.notation
	switch isNotation := r.notation.learn(code, text); {
	case r.notation != before && len(r.holes) > 0 && !r.ended:
		return errors.New("the units or digits change here, so holes cannot be moved past this line")
	case code == "" && strings.Contains(text, "#@! TO"):
		r.attributes++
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
	case code == "M15" && r.atHole:
		return errStartsAtHole
	case !leavesInPlace.MatchString(code) && !zeroAtOrigin.MatchString(code):
		return r.move(code, text)
	}
	return r.add(programLine{text: text})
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
		if _, hasHoles := r.batchOf[tool]; hasHoles && size != r.sizeOf[tool] {
			return fmt.Errorf("tool T%d changes its size here, so its holes cannot be moved past this line", tool)
		}
		r.sizeOf[tool] = size
	}
	// In the header a tool with a size is only defined. One without is chosen, by a file that never ends its header.
	if !r.inHeader || !strings.Contains(code, "C") {
		r.tool = tool
	}
	if hole := match[2]; hole != "" {
		return cmp.Or(r.add(programLine{text: strings.TrimSuffix(code, hole)}), r.move(hole, hole))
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
		return r.repeat(repeats, x, y)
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
			text = r.position()
		}
		return r.drill(text)
	}

	if r.atHole && !isWhole { // it must not take a coordinate from whichever hole comes before it
		if text = "G00" + r.position() + extras; isSlot {
			text = r.position() + "G85" + slotEnd
		}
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

func (r *reader) position() string { return "X" + cmp.Or(r.x.text, "0") + "Y" + cmp.Or(r.y.text, "0") }

// repeat drills a row of holes, each a step from the one before.
func (r *reader) repeat(times, x, y string) error {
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
	step := func(from, by coordinate) string {
		if by.value == 0 {
			return ""
		}
		return r.notation.format(from.value + by.value)
	}
	for range count {
		if err := r.goTo(step(r.x, dx), step(r.y, dy)); err != nil {
			return err
		}
		if err := r.drill(r.position()); err != nil {
			return err
		}
	}
	return nil
}

// drill makes a city of the place where the machine stands.
func (r *reader) drill(text string) error {
	batch, known := r.batchOf[r.tool]
	name := "T" + strconv.Itoa(r.tool)
	switch {
	case known:
		name = r.in.Names[r.tools[batch][0]]
	case len(r.tools) == MaxTools:
		return fmt.Errorf("the drill file is past the limit of %d tools", MaxTools)
	default:
		batch = len(r.tools)
		r.batchOf[r.tool], r.tools = batch, append(r.tools, nil)
	}
	r.tools[batch] = append(r.tools[batch], len(r.holes))
	r.holes, r.atHole = append(r.holes, text), true
	r.in.Cities, r.in.Names = append(r.in.Cities, instance.Point{X: r.x.value, Y: r.y.value}), append(r.in.Names, name)
	return r.add(programLine{vacancy: true})
}
