package geofile

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/foreign"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// gpxReader walks the elements of a GPX file.
type gpxReader struct {
	Map
	decoder   *xml.Decoder
	text      *ration
	depth     int
	positions int
	strays    int // elements with a position, in places where GPX has none
}

func readGPX(text *ration, notice func(string)) (*Map, error) {
	r := &gpxReader{decoder: xml.NewDecoder(text), text: text}
	r.decoder.Entity = xml.HTMLEntity
	r.decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // it is UTF-8 by now
	if _, err := r.content("", r.root); err != nil {
		if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
			err = fmt.Errorf("the XML is damaged: %s", lines.OneLine(fmt.Sprintf("%.100s", syntax.Msg)))
		}
		line, _ := r.decoder.InputPos()
		return nil, fmt.Errorf("line %d: %w", line, err)
	}
	if r.strays > 0 {
		notice(fmt.Sprintf("elements with a lat that are not where GPX has its wpt, rtept and trkpt are left out: %d", r.strays))
	}
	return &r.Map, nil
}

// content reads up to the end of an element, or of the file for "". It hands each child to visit, which must read
// that to its end, and returns the text between them. Raw tokens spare the decoder a table of name spaces, which a file
// could fill without bound.
func (r *gpxReader) content(element string, visit func(xml.StartElement) error) (string, error) {
	if r.depth > MaxDepth {
		return "", errTooDeep
	}
	r.depth++
	defer func() { r.depth-- }()
	var text []byte
	for {
		r.text.renew()
		token, err := r.decoder.RawToken()
		if err == io.EOF && element == "" {
			return "", nil
		} else if err != nil {
			return "", brokeOff(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			text = text[:0]
			if err := visit(token); err != nil {
				return "", err
			}
		case xml.EndElement:
			if token.Name.Local != element {
				return "", fmt.Errorf("the XML is damaged: %s ends inside %s", lines.Quote(token.Name.Local), lines.Quote(element))
			}
			return string(text), nil
		case xml.CharData:
			if text = append(text, token...); len(text) > MaxTokenBytes {
				return "", errTooLong
			}
		}
	}
}

func (r *gpxReader) skip(e xml.StartElement) error {
	if slices.ContainsFunc(e.Attr, func(a xml.Attr) bool { return strings.EqualFold(a.Name.Local, "lat") }) {
		r.strays++
	}
	_, err := r.content(e.Name.Local, r.skip)
	return err
}

func (r *gpxReader) root(e xml.StartElement) error {
	switch name := strings.ToLower(e.Name.Local); name {
	case "gpx":
		_, err := r.content(e.Name.Local, r.entry)
		return err
	case "kml", "svg", "html":
		return foreign.Refusal("." + name)
	case "workbook":
		return foreign.Refusal(".xls")
	}
	return fmt.Errorf("this is XML of the kind %s, and only GPX is read", lines.Quote(e.Name.Local))
}

func (r *gpxReader) entry(e xml.StartElement) (err error) {
	switch e.Name.Local {
	case "wpt":
		return r.point(e, &r.Points)
	case "rte":
		return r.line(e, &r.Routes)
	case "trk":
		return r.line(e, &r.Tracks)
	case "metadata":
		r.Name, err = r.nameOf(e)
		return err
	}
	return r.skip(e)
}

func (r *gpxReader) line(e xml.StartElement, all *[][]Place) error {
	var places []Place
	var visit func(xml.StartElement) error
	visit = func(e xml.StartElement) error {
		switch e.Name.Local {
		case "rtept", "trkpt":
			return r.point(e, &places)
		case "trkseg":
			_, err := r.content(e.Name.Local, visit)
			return err
		}
		return r.skip(e)
	}
	_, err := r.content(e.Name.Local, visit)
	if places != nil {
		*all = append(*all, places)
	}
	return err
}

func (r *gpxReader) point(e xml.StartElement, places *[]Place) (err error) {
	if r.positions++; r.positions > MaxPositions {
		return errTooMany
	}
	var p Place
	if p.Y, err = degrees(e, "lat"); err != nil {
		return err
	}
	if p.X, err = degrees(e, "lon"); err != nil {
		return err
	}
	if err := checkDegrees(p.Point); err != nil {
		return err
	}
	p.Name, err = r.nameOf(e)
	*places = append(*places, p)
	return err
}

func degrees(e xml.StartElement, attribute string) (float64, error) {
	for _, a := range e.Attr {
		if a.Name.Local == attribute {
			// Programs that format numbers by their locale write decimal commas.
			value, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(a.Value), ",", ".", 1), 64)
			if err != nil || strings.ContainsAny(a.Value, "xX_") {
				return 0, fmt.Errorf("%s %s of <%s> is not a number", attribute, lines.Quote(a.Value), e.Name.Local)
			}
			return value, nil
		}
	}
	return 0, fmt.Errorf("<%s> has no %s", e.Name.Local, attribute)
}

// nameOf reads an element to its end, and returns its name.
func (r *gpxReader) nameOf(e xml.StartElement) (name string, err error) {
	_, err = r.content(e.Name.Local, func(child xml.StartElement) (err error) {
		if child.Name.Local != "name" {
			return r.skip(child)
		}
		name, err = r.content("name", r.skip)
		return err
	})
	return strings.TrimSpace(name), err
}

// WriteGPX writes the stops in order as waypoints, and again as a route.
func WriteGPX(w io.Writer, in *instance.Instance, tour instance.Tour) error {
	if !in.Metric.OnGlobe() {
		return ErrNotOnGlobe
	}
	out := bufio.NewWriter(w)
	name := func(text string) {
		out.WriteString("<name>")
		xml.EscapeText(out, []byte(text)) // the writer keeps its first error for the end
		out.WriteString("</name>")
	}
	points := func(indent, element string, cities instance.Tour) {
		decimal := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) } // GPX allows no exponent
		for _, city := range cities {
			p := Position(in.Metric, in.Cities[city])
			fmt.Fprintf(out, `%s<%s lat="%s" lon="%s">`, indent, element, decimal(p.Y), decimal(p.X))
			name(in.Label(city))
			fmt.Fprintf(out, "</%s>\n", element)
		}
	}
	out.WriteString(xml.Header + `<gpx version="1.1" creator="Tourmaline" xmlns="http://www.topografix.com/GPX/1/1">` + "\n  <metadata>")
	name(in.Name)
	out.WriteString("</metadata>\n")
	points("  ", "wpt", tour)
	out.WriteString("  <rte>\n    ")
	name(in.Name)
	out.WriteString("\n")
	points("    ", "rtept", drawn(in, tour))
	out.WriteString("  </rte>\n</gpx>\n")
	return out.Flush()
}
