package geofile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/foreign"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// gpxReader walks the elements of a GPX file.
type gpxReader struct {
	*tokens.XML
	Map
	keeps     bool              // each point's own elements
	spaces    map[string]string // the name space of each prefix, as last declared
	positions int
	strays    int // elements with a position, in places where GPX has none
}

func readGPX(text io.Reader, options reading.Options) (*Map, error) {
	r := &gpxReader{XML: tokens.NewXML(text, tokens.MaxBytes), keeps: options.KeepRecords, spaces: make(map[string]string)}
	if err := r.Walk(r.root); err != nil {
		return nil, err
	}
	if r.strays > 0 {
		options.Notice(fmt.Sprintf("elements with a lat that are not where GPX has its wpt, rtept and trkpt are left out: %d", r.strays))
	}
	return &r.Map, nil
}

func (r *gpxReader) countStray(e xml.StartElement) {
	if slices.ContainsFunc(e.Attr, func(a xml.Attr) bool { return strings.EqualFold(a.Name.Local, "lat") }) {
		r.strays++
	}
}

func (r *gpxReader) skip(e xml.StartElement) error {
	r.countStray(e)
	_, err := r.Content(e, r.skip)
	return err
}

func (r *gpxReader) root(e xml.StartElement) error {
	switch name := strings.ToLower(e.Name.Local); name {
	case "gpx":
		r.declare(e)
		_, err := r.Content(e, r.entry)
		return err
	case "kml", "html":
		return foreign.Refusal("." + name)
	case "workbook":
		return foreign.Refusal(".xls")
	}
	return fmt.Errorf("this is XML of the kind %s, and only GPX and SVG are read", lines.Quote(e.Name.Local))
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
			_, err := r.Content(e, visit)
			return err
		}
		return r.skip(e)
	}
	_, err := r.Content(e, visit)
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
	if r.keeps {
		p.Name, p.own, err = r.keep(e)
	} else {
		p.Name, err = r.nameOf(e)
	}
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
	_, err = r.Content(e, func(child xml.StartElement) (err error) {
		if child.Name.Local != "name" {
			return r.skip(child)
		}
		name, err = r.Content(child, r.skip)
		return err
	})
	return strings.TrimSpace(name), err
}

// declare notes an element's prefixes.
func (r *gpxReader) declare(e xml.StartElement) {
	for _, a := range e.Attr {
		if a.Name.Space == "xmlns" {
			r.spaces[a.Name.Local] = a.Value
		}
	}
}

// keep reads a point to its end, and returns its name and all else that it holds.
func (r *gpxReader) keep(point xml.StartElement) (name string, own *properties, err error) {
	r.declare(point)
	own = &properties{isGPX: true}
	_, err = r.Content(point, func(e xml.StartElement) error {
		if e.Name.Space == point.Name.Space {
			e.Name.Space = ""
		}
		markup, text, err := r.copy(e, own)
		if e.Name.Local == "name" {
			name = text
		} else if slices.Contains([]string{"ele", "time", "magvar", "geoidheight"}, e.Name.Local) {
			own.beforeName = append(own.beforeName, markup...)
		} else {
			own.afterName = append(own.afterName, markup...)
		}
		return err
	})
	return name, own, err
}

// copy writes an element again, with the name spaces that it needs. Its texts and links become properties.
func (r *gpxReader) copy(e xml.StartElement, own *properties) (markup []byte, text string, err error) {
	r.countStray(e)
	r.declare(e)
	var prefixes []string
	spell := func(name xml.Name) string {
		if name.Space == "" {
			return name.Local
		} else if name.Space != "xml" && !slices.Contains(prefixes, name.Space) {
			prefixes = append(prefixes, name.Space)
		}
		return name.Space + ":" + name.Local
	}
	markup = []byte("<" + spell(e.Name))
	for _, a := range e.Attr {
		if a.Name.Local == "href" {
			own.list = append(own.list, property{key: e.Name.Local, text: a.Value})
		}
		if a.Name.Space != "xmlns" {
			markup = fmt.Appendf(markup, ` %s="%s"`, spell(a.Name), tokens.Escape(a.Value))
		}
	}
	for _, prefix := range prefixes {
		markup = fmt.Appendf(markup, ` xmlns:%s="%s"`, prefix, tokens.Escape(cmp.Or(r.spaces[prefix], "urn:"+prefix)))
	}
	markup = append(markup, '>')
	text, err = r.Content(e, func(child xml.StartElement) error {
		inner, _, err := r.copy(child, own)
		if markup = append(markup, inner...); len(markup) > tokens.MaxBytes {
			return fmt.Errorf("what a point holds is past the limit of %d MiB", tokens.MaxBytes>>20)
		}
		return err
	})
	if text = strings.TrimSpace(text); text != "" {
		own.list = append(own.list, property{key: e.Name.Local, text: text})
	}
	return fmt.Appendf(markup, "%s</%s>", tokens.Escape(text), spell(e.Name)), text, err
}
