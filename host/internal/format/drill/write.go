package drill

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// Reorder writes the file again. The tour must take one batch after another. Nothing is written unless the new file
// reads back as the same holes.
func (p *program) Reorder(w io.Writer, tour instance.Tour) error {
	in := instance.Instance{Cities: make([]instance.Point, len(p.holes)), Batches: p.batches, Program: p}
	if err := in.Check(tour); err != nil {
		return err
	}
	visits := in.Visits(tour)
	var text bytes.Buffer
	fillers := visits
	for _, line := range p.lines {
		if line.vacancy {
			line.text, fillers = p.holes[fillers[0]].command, fillers[1:]
		}
		text.WriteString(strings.Repeat(p.newline, int(line.blanks)) + line.text + p.newline)
	}
	if err := p.readBack(text.Bytes(), visits); err != nil {
		return fmt.Errorf("the reordered drill file would not make the same board: %w", err)
	}
	_, err := text.WriteTo(w)
	return err
}

// readBack reads the new file afresh, and compares each of its holes with the one that should be there.
func (p *program) readBack(text []byte, visits instance.Tour) error {
	file, err := lines.Open(bytes.NewReader(text), "")
	if err != nil {
		return err
	}
	defer file.Close()
	back, err := readProgram(file, p.format, func(string) {})
	if err != nil {
		return err
	} else if len(back.holes) != len(visits) || back.unit != p.unit {
		return fmt.Errorf("it has %d holes in %s, not %d in %s", len(back.holes), back.unit, len(visits), p.unit)
	}
	for i, city := range visits {
		if got, want := back.holes[i].site, p.holes[city].site; got != want {
			return fmt.Errorf("the hole at %v reads back as %v; --drill-format states the digits", want, got)
		}
	}
	return nil
}

// ReadOrder reads a drill file as a tour of the one that the instance came from. It must hold the same holes.
func ReadOrder(file *lines.File, in *instance.Instance) (instance.Tour, error) {
	original, ok := in.Program.(*program)
	if !ok {
		return nil, errors.New("this is a drill file, but the cities are not from one")
	}
	sorted, err := readProgram(file, original.format, func(string) {})
	if err != nil {
		return nil, err
	} else if sorted.unit != original.unit {
		return nil, fmt.Errorf("this drill file is in %s, but the cities' is in %s", sorted.unit, original.unit)
	}
	waiting := make(map[site][]int)
	for city, h := range original.holes {
		waiting[h.site] = append(waiting[h.site], city)
	}
	var tour instance.Tour
	for _, i := range slices.Concat(sorted.batches...) {
		at := sorted.holes[i].site
		if len(waiting[at]) == 0 {
			return nil, fmt.Errorf("hole %d is at %v, where the instance has no city left to visit", i+1, at)
		}
		tour, waiting[at] = append(tour, waiting[at][0]), waiting[at][1:]
	}
	return tour, in.Check(tour)
}
