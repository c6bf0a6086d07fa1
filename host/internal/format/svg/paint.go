package svg

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// context is what an element takes from those round it.
type context struct {
	transform
	viewport  [2]float64 // that percentages refer to; zero if it is not known
	invisible bool
	depth     int
}

// painter visits elements as a viewer would draw them.
type painter struct {
	*document
	visit           func(*element, context) error
	visited, hidden int
}

// paint hands each shape, text and image that shows to visit. It counts those that do not.
func (d *document) paint(visit func(*element, context) error) (hidden int, _ error) {
	p := &painter{document: d, visit: visit}
	err := p.paint(d.root, context{transform: identity}, nil)
	return p.hidden, err
}

var (
	groups = []string{"svg", "g", "a", "switch"}
	marks  = []string{"circle", "ellipse", "rect", "path", "line", "polyline", "polygon", "text", "flowRoot", "image", "foreignObject"}
)

// paint draws an element, which a <use> may have called for.
func (p *painter) paint(e *element, at context, use *element) error {
	isSymbol := e.kind == "symbol" && use != nil
	if p.visited++; p.visited > MaxElements {
		return errTooMany
	} else if !slices.Contains(groups, e.kind) && !slices.Contains(marks, e.kind) && e.kind != "use" && !isSymbol {
		return nil // such as definitions, masks and metadata
	}
	inner, shows, err := p.enter(e, at, use)
	switch isMark := slices.Contains(marks, e.kind); {
	case err != nil:
	case !shows || isMark && inner.invisible:
		p.hidden++
		return nil
	case isMark:
		err = p.visit(e, inner)
	case e.kind == "use":
		if used := p.byID[strings.TrimPrefix(e.get("href"), "#")]; used != nil {
			return p.paint(used, inner, e)
		}
		err = fmt.Errorf("<use> calls for %s, which is not in this file", lines.Quote(e.get("href")))
	default:
		for _, child := range e.children {
			if err := p.paint(child, inner, nil); err != nil {
				return err
			}
		}
	}
	if err != nil {
		return lines.Line{Number: e.line}.Errorf("%w", err)
	}
	return nil
}

// enter returns the context within an element, and whether the element is displayed.
func (p *painter) enter(e *element, at context, use *element) (_ context, shows bool, _ error) {
	if at.depth++; at.depth > 2*tokens.MaxDepth {
		return at, false, errors.New("<use> calls for itself, or is nested too deep")
	}
	s := p.sheet.styleOf(e)
	if s.display == "none" {
		return at, false, nil
	} else if s.unread != "" {
		return at, false, fmt.Errorf("the style %s is not read: save the drawing with plain attributes", lines.Quote(s.unread))
	}
	if s.visibility != "" && s.visibility != "inherit" {
		at.invisible = s.visibility != "visible"
	}
	own, err := parseTransform(s.transform)
	if err != nil {
		return at, false, err
	} else if e == p.root && own != identity {
		return at, false, errors.New("a transform of the whole page is not read: put it on a group")
	}
	switch at.transform = at.times(own); e.kind {
	case "use":
		var shift [4]float64
		shift, err = at.lengths(e, "x", "y")
		at.transform = at.times(transform{1, 0, 0, 1, shift[0], shift[1]})
	case "svg", "symbol":
		at, err = at.inViewport(e, use, e == p.root)
	}
	return at, true, err
}

// inViewport fits an element's viewBox into its place. That of the root stays as it is: the output has the same.
func (at context) inViewport(e, use *element, isRoot bool) (context, error) {
	box, ok := numbers(e.get("viewBox"))
	if !ok || box != nil && (len(box) != 4 || box[2] <= 0 || box[3] <= 0) {
		return at, fmt.Errorf("viewBox %s is not a corner and a size", lines.Quote(e.get("viewBox")))
	}
	size := at.viewport
	for axis, name := range []string{"width", "height"} {
		text := e.get(name)
		if use != nil {
			text = cmp.Or(use.get(name), text)
		}
		if length, err := at.length(text, axis); err != nil && !isRoot {
			return at, fmt.Errorf("%s %w", name, err)
		} else if text != "" {
			size[axis] = length
		}
	}
	corner, err := at.lengths(e, "x", "y")
	if at.viewport = size; box != nil {
		at.viewport = [2]float64{box[2], box[3]}
	}
	if isRoot {
		return at, nil
	} else if at.transform = at.times(transform{1, 0, 0, 1, corner[0], corner[1]}); box != nil {
		if size[0]*size[1] == 0 {
			return at, fmt.Errorf("<%s> has a viewBox, but no size", e.kind)
		}
		at.transform = at.times(fit(box, size, e.get("preserveAspectRatio")))
	}
	return at, err
}

// lengths reads up to four attributes, which measure across and down in turn.
func (at context) lengths(e *element, names ...string) (values [4]float64, err error) {
	for i, name := range names {
		if values[i], err = at.length(e.get(name), i%2); err != nil {
			return values, fmt.Errorf("%s of <%s>: %w", name, e.kind, err)
		}
	}
	return values, nil
}

// pixels are the sizes of CSS's units.
var pixels = map[string]float64{
	"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6, "pt": 96.0 / 72, "pc": 16,
}

func (at context) length(text string, axis int) (float64, error) {
	switch value, unit, ok := cutUnit(text); {
	case text == "":
		return 0, nil
	case ok && pixels[unit] > 0:
		return value * pixels[unit], nil
	case ok && unit == "%" && at.viewport[axis] > 0:
		return value / 100 * at.viewport[axis], nil
	}
	return 0, fmt.Errorf("%s is not a length of a known size", lines.Quote(text))
}

// point returns where two attributes lie on the page.
func (at context) point(e *element, x, y string) (instance.Point, error) {
	own, err := at.lengths(e, x, y)
	p := at.apply(instance.Point{X: own[0], Y: own[1]})
	if !(max(math.Abs(p.X), math.Abs(p.Y)) <= instance.MaxCoordinate) {
		return p, fmt.Errorf("<%s> lies past the limit of %g", e.kind, instance.MaxCoordinate)
	}
	if at.transform != identity { // so that a quarter turn leaves 10, and not 10.000000000000002
		size := max(math.Abs(p.X), math.Abs(p.Y))
		p = instance.Point{X: tidy(p.X, size), Y: tidy(p.Y, size)}
	}
	return p, err
}

// tidy rounds to 13 digits of a size.
func tidy(value, size float64) float64 {
	if size < 1e-6 || size > 1e12 {
		return value
	}
	steps := math.Pow(10, 12-math.Floor(math.Log10(size)))
	return math.Round(value*steps)/steps + 0
}
