package tourfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Listed is one of the tours in a file of many.
type Listed struct {
	Name   string // of its instance
	stops  []stop
	notice func(string)
}

// Of returns the tour, and checks it as [Read] does.
func (l Listed) Of(in *instance.Instance) (instance.Tour, error) {
	return (&stopList{cities: len(in.Cities), stops: l.stops}).tour(in, l.notice)
}

// IsFor reports whether the tour has an instance's name. In a batch only the place counts, as files get renamed.
func (l Listed) IsFor(in *instance.Instance) bool {
	place := func(name string) string {
		return strings.TrimSpace(strings.TrimPrefix(name[strings.LastIndex(name, "-")+1:], "'"))
	}
	return place(lines.OneLine(l.Name)) == place(lines.OneLine(in.Name))
}

// ReadSeries yields the tours of a [Series] in TSPLIB's format or CSV, or of the objects that solve --json prints.
// An error is the last thing that it yields.
func (o Options) ReadSeries(r io.Reader) iter.Seq2[Listed, error] {
	return func(yield func(Listed, error) bool) {
		file, err := lines.Open(r, "")
		if err == nil {
			defer file.Close()
			err = o.list(file, func(l Listed) bool { return yield(l, nil) })
		}
		if err != nil && err != errEnough {
			yield(Listed{}, err)
		}
	}
}

var errEnough = errors.New("no more tours are wanted")

// lister gathers one tour at a time.
type lister struct {
	stopList
	name   string
	notice func(string)
	yield  func(Listed) bool
}

func (o Options) list(file *lines.File, yield func(Listed) bool) error {
	if err := file.Survey(lines.Limits{}); err != nil {
		return err
	}
	l := &lister{stopList: stopList{cities: instance.MaxCities}, notice: o.Notice, yield: yield}
	if l.notice == nil {
		l.notice = ignore
	}
	text := file.Lines(ignore)
	var err error
	if isReport(file) {
		err = l.readReports(text)
	} else if layout, ok := findCSVLayout(file.Head); ok {
		err = layout.read(text, l.addRow)
	} else if geofile.Is(file) {
		err = errors.New("the tours of many instances are read from .tour, .csv or what solve --json prints")
	} else {
		err = l.readTours(text)
	}
	if err := cmp.Or(text.Err(), err); err != nil {
		return err
	}
	return l.start("")
}

// start hands on the tour so far, if there is one.
func (l *lister) start(name string) error {
	if l.stops != nil && !l.yield(Listed{l.name, l.stops, l.notice}) {
		return errEnough
	}
	l.name, l.stops = name, nil
	return nil
}

func (l *lister) addRow(line lines.Line, number, name string) error {
	if name != l.name {
		if err := l.start(name); err != nil {
			return err
		}
	}
	return l.add(line, number)
}

func (l *lister) readTours(text *lines.Reader) (err error) {
	for line, ok := text.Next(); ok && err == nil; line, ok = text.Next() {
		if keyword, value := line.Keyword(); keyword == "NAME" {
			err = l.start(strings.TrimSuffix(value, ".tour"))
		} else if keyword == "" && value != "-1" {
			err = l.add(line, value)
		}
	}
	return err
}

var startsReport = regexp.MustCompile(`^\{\s*"version"\s*:\s*\d+\s*,\s*"name"`)

// isReport recognises what solve --json prints.
func isReport(file *lines.File) bool { return startsReport.MatchString(file.Start()) }

func (l *lister) readReports(text *lines.Reader) error {
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		var report struct {
			Name string
			Tour []int
		}
		if err := json.Unmarshal([]byte(line.Text), &report); err != nil {
			return line.Errorf("expected one object a line, as solve --json prints: %w", err)
		} else if err := l.start(report.Name); err != nil {
			return err
		}
		for _, number := range report.Tour {
			l.stops = append(l.stops, stop{number, line.Number})
		}
	}
	return nil
}

func (o Options) readReport(file *lines.File, in *instance.Instance) (instance.Tour, error) {
	var tours []Listed
	err := o.list(file, func(l Listed) bool { tours = append(tours, l); return len(tours) < 2 })
	switch {
	case len(tours) > 1:
		return nil, errors.New("the file has more than one tour; give one to a file")
	case len(tours) == 0 || err != nil:
		return nil, cmp.Or(err, errors.New(`the file has no "tour"`))
	}
	return tours[0].Of(in)
}
