// Package svg reads the dots of a drawing as cities, and writes their tour as one line for a plotter.
package svg

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// Limits on a file.
const (
	MaxBytes    = 256 << 20
	MaxElements = 2_000_000 // with each use of one counted
	MaxTagBytes = 64 << 20  // a whole tour is one attribute
)

var errTooMany = fmt.Errorf("the drawing is past the limit of %d elements", MaxElements)

var laterDrawing = regexp.MustCompile(`(?m)^\s*<svg[\s>]`)

// Is reports whether a file is SVG, also under a title or Markdown's fence.
func Is(file *lines.File) bool {
	start := file.Start()
	root := tokens.Root(start)
	return root == "svg" || root == "" && laterDrawing.MatchString(start)
}

// element keeps of an element what decides where its dots lie, and whether they show.
type element struct {
	kind       string
	line       int
	attributes []xml.Attr
	children   []*element
}

func (e *element) get(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

var keptAttributes = strings.Fields(`id class style transform transform-origin display visibility href
	cx cy x y width height viewBox preserveAspectRatio`)

// document is a whole file, since an element may use, or take its style from, one that comes later.
type document struct {
	*tokens.XML
	root      *element
	byID      map[string]*element
	sheet     sheet
	elements  int
	keepsData bool // of paths
}

func readDocument(file *lines.File, keepsData bool, notice func(string)) (*document, error) {
	if err := file.Survey(lines.Limits{Bytes: MaxBytes}); err != nil {
		return nil, err
	}
	text, err := file.Text(notice)
	if err != nil {
		return nil, err
	}
	d := &document{XML: tokens.NewXML(text, MaxTagBytes), byID: make(map[string]*element), keepsData: keepsData}
	err = d.Walk(func(start xml.StartElement) (err error) {
		if d.root != nil {
			return errors.New("the file goes on after its drawing")
		}
		d.root, err = d.read(start, start.Name.Space)
		return err
	})
	if err == nil && d.root == nil {
		err = errors.New("the file has no drawing")
	}
	return d, err
}

// read returns nil for an element of an editor's own, whose prefix is not the drawing's.
func (d *document) read(start xml.StartElement, prefix string) (*element, error) {
	if d.elements++; d.elements > MaxElements {
		return nil, errTooMany
	} else if space := start.Name.Space; space != "" && space != prefix && space != "svg" {
		return nil, d.Skip(start)
	}
	e := &element{kind: start.Name.Local, line: d.Line()}
	for _, a := range start.Attr {
		isOurs := a.Name.Space == "" || a.Name.Local == "href"
		if isOurs && (slices.Contains(keptAttributes, a.Name.Local) || d.keepsData && a.Name.Local == "d") {
			e.attributes = append(e.attributes, a)
		}
	}
	if id := e.get("id"); id != "" && d.byID[id] == nil {
		d.byID[id] = e
	}
	text, err := d.Content(start, func(start xml.StartElement) error {
		child, err := d.read(start, prefix)
		if child != nil {
			e.children = append(e.children, child)
		}
		return err
	})
	if err == nil && e.kind == "style" {
		err = d.sheet.add(text)
	}
	return e, err
}

// Read takes the centres of the circles and ellipses that show, in the coordinates of the drawing's outermost element.
func Read(file *lines.File, options reading.Options) (*instance.Instance, error) {
	d, err := readDocument(file, false, options.Notice)
	if err != nil {
		return nil, err
	}
	root := d.root
	in := &instance.Instance{Metric: instance.Euclidean, Page: &instance.Page{
		Width: root.get("width"), Height: root.get("height"),
		ViewBox: root.get("viewBox"), PreserveAspectRatio: root.get("preserveAspectRatio"),
	}}
	var frames []frame
	leftOut := make(map[string]int)
	hidden, err := d.paint(func(e *element, at context) error {
		switch e.kind {
		case "circle", "ellipse":
			centre, err := at.point(e, "cx", "cy")
			in.Cities = append(in.Cities, centre)
			return err
		case "rect":
			f, err := newFrame(e, at)
			frames = append(frames, f)
			return err
		case "path", "line", "polyline", "polygon":
			return errStroke(e)
		}
		leftOut[e.kind]++
		return nil
	})
	if err != nil {
		return nil, err
	} else if len(in.Cities) == 0 && frames == nil {
		return nil, errors.New("the drawing has no cities: it shows no circles or ellipses")
	}
	for _, f := range frames {
		if leftOut["rect"]++; len(in.Cities) == 0 || !f.holds(in.Cities) {
			return nil, lines.Line{Number: f.line}.Errorf("%w", errStroke(f.element))
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(leftOut)) {
		options.Notice(fmt.Sprintf("<%s> elements are left out: %d", kind, leftOut[kind]))
	}
	if hidden > 0 {
		options.Notice(fmt.Sprintf("hidden elements and layers are left out: %d", hidden))
	}
	in.Unit = unitOf(in.Page, options.Notice)
	return in, nil
}

func errStroke(e *element) error {
	return fmt.Errorf("<%s> is a stroke, and only circles and ellipses are read, as points: delete or hide it", e.kind)
}

// frame is a rectangle, which passes for a background or a border if all dots lie within it.
type frame struct {
	*element
	grid.Box
}

func newFrame(e *element, at context) (frame, error) {
	sizes, err := at.lengths(e, "x", "y", "width", "height")
	corner := func(across, down float64) instance.Point {
		return at.apply(instance.Point{X: sizes[0] + across*sizes[2], Y: sizes[1] + down*sizes[3]})
	}
	return frame{e, grid.Bounds([]instance.Point{corner(0, 0), corner(0, 1), corner(1, 0), corner(1, 1)})}, err
}

func (f frame) holds(cities []instance.Point) bool {
	const mostTried = 1000 // so that many rectangles and many dots do not multiply
	for city := 0; city < len(cities); city += len(cities)/mostTried + 1 {
		if f.With(cities[city]) != f.Box {
			return false
		}
	}
	return true
}

// unitOf returns what one of the drawing's coordinates measures on paper, if that is a whole unit.
func unitOf(page *instance.Page, notice func(string)) string {
	box, _ := numbers(page.ViewBox)
	if len(box) != 4 {
		return "px"
	}
	scale, unit := math.Inf(1), ""
	for axis, text := range []string{page.Width, page.Height} {
		if size, itsUnit, ok := cutUnit(text); ok && pixels[itsUnit] > 0 && size > 0 {
			unit = cmp.Or(unit, itsUnit, "px")
			scale = min(scale, size*pixels[itsUnit]/pixels[unit]/box[2+axis])
		}
	}
	if unit != "" && math.Abs(scale-1) > 1e-6 {
		notice(fmt.Sprintf("lengths are in the drawing's own units, each of which is %.6g %s", scale, unit))
		return ""
	}
	return unit
}
