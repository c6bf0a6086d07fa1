package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"time"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// instances is a stream in which a bad one is a *cityfile.InstanceError.
type instances = iter.Seq2[*instance.Instance, error]

// readAll yields the instances of one file after another.
func (s *solving) readAll(ctx context.Context, paths []string) instances {
	return func(yield func(*instance.Instance, error) bool) {
		for _, path := range paths {
			source, err := s.input.open(ctx, s.env, path)
			if err != nil {
				if !yield(nil, cmp.Or[error](ctx.Err(), &cityfile.InstanceError{Name: path, Err: err})) {
					return
				}
				continue
			}
			for in, err := range s.readFrom(source, path) {
				if !yield(in, err) {
					return
				}
			}
		}
	}
}

// readFrom yields the instances of a source with their ends, and closes it.
func (s *solving) readFrom(source *cityfile.Source, path string) instances {
	return func(yield func(*instance.Instance, error) bool) {
		defer source.Close()
		for in, err := range source.All() {
			name := path
			if err == nil {
				name, err = in.Name, s.prepare(in)
			}
			if err != nil && !errors.As(err, new(*cityfile.InstanceError)) {
				err = &cityfile.InstanceError{Name: name, Err: err}
			}
			if !yield(in, err) {
				return
			}
		}
	}
}

// failed is what --json prints for an instance that has no tour.
type failed struct {
	Version int      `json:"version"`
	Name    string   `json:"name"`
	Error   string   `json:"error"`
	Length  *float64 `json:"length"`
	Tour    []int    `json:"tour"`
}

// many solves instances side by side, and reports each in its turn. Their count is 0 if it is not known.
func (s *solving) many(ctx context.Context, all instances, count int) error {
	if s.startTour != "" {
		return cli.BadInputf("--start-tour takes one instance")
	}
	sum := summary{expected: count}
	err := s.outputs.writeMany(s.env, func(add func(*instance.Instance, instance.Tour) error) error {
		if err := s.backend.start(ctx, s.bar, s.env, s.vcd); err != nil {
			return err
		}
		sum.started = time.Now()
		for solution, err := range tourmaline.SolveMany(ctx, all, s.options, s.backend.devices...) {
			if err != nil {
				err = s.reportFailure(&sum, solution, err)
			} else {
				sum.add(solution)
				err = cmp.Or(add(solution.Instance, solution.Tour), s.report(solution))
			}
			if err != nil {
				return err
			}
			sum.show(s.bar)
		}
		return s.close(ctx)
	})
	s.bar.stop()
	if sum.cutShort > 0 {
		s.env.Log.Warn("some solves were cut short, and gave their best tours so far", "instances", sum.cutShort)
	}
	if sum.solved > 0 && !s.json {
		_, printing := io.WriteString(s.words(), sum.String())
		err = cmp.Or(err, printing)
	}
	return cmp.Or(err, sum.err())
}

func (s *solving) report(solution tourmaline.Solution) error {
	r := s.result(solution.Solution)
	return s.bar.aside(func() error {
		if s.json {
			return printJSON(s.env.Stdout, r)
		}
		_, err := io.WriteString(s.words(), r.line())
		return err
	})
}

// line is the result of one instance among many.
func (r result) line() string {
	name := strconv.Quote(r.Name) // so that no name can drive the terminal
	line := fmt.Sprintf("%-20s %7d cities, length %s", name[1:len(name)-1], r.Cities, instance.Brief(*r.Length))
	if r.Unit != "" {
		line += " " + r.Unit
	}
	if r.Runs != nil {
		line += fmt.Sprintf(" by seed %d; the longest of %d runs is %s", r.Seed, r.Runs.Runs, instance.Brief(r.Runs.Longest))
	}
	if r.CutShort {
		line += ", cut short"
	} else if r.isLimited {
		line += fmt.Sprintf(", as with --effort %s --tile-passes %d", r.Effort, r.TilePasses)
	}
	return line + "\n"
}

// reportFailure reports an instance that has no tour. It returns the error if that ends the command.
func (s *solving) reportFailure(sum *summary, solution tourmaline.Solution, err error) error {
	var unread *cityfile.InstanceError
	f := failed{Version: resultVersion}
	switch {
	case errors.As(err, &unread):
		sum.bad++
		f.Name, f.Error = unread.Name, unread.Err.Error()
	case solution.Instance == nil:
		return blame(err)
	case errors.As(err, new(tourmaline.InputError)):
		sum.bad++
		f.Name, f.Error = solution.Instance.Name, err.Error()
	case errors.Is(err, device.ErrMismatch):
		sum.broken++
		f.Name, f.Error = solution.Instance.Name, err.Error()
	default:
		return err
	}
	if s.env.Log.Error("no tour", "instance", f.Name, "reason", f.Error); !s.json {
		return nil
	}
	return s.bar.aside(func() error { return printJSON(s.env.Stdout, f) })
}
