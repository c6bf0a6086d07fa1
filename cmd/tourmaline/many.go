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
	"github.com/tourmaline-hdl/tourmaline/host/solver"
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

// summary adds up the instances of a command.
type summary struct {
	device.Tally
	started             time.Time
	solved, bad, broken int // broken ones failed through no fault of their own
	cutShort            int
	length              float64
}

// many solves instances side by side, and reports each in its turn. Their count is 0 if it is not known.
func (s *solving) many(ctx context.Context, all instances, count int) error {
	if s.startTour != "" {
		return cli.BadInputf("--start-tour takes one instance")
	}
	var sum summary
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
			sum.show(s.bar, count)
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
		line += fmt.Sprintf(", seed %d of runs up to %s", r.Seed, instance.Brief(r.Runs.Longest))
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

func (sum *summary) add(solution tourmaline.Solution) {
	sum.Include(solution.Tally)
	sum.solved, sum.length = sum.solved+1, sum.length+solution.Length
	if solution.CutShort {
		sum.cutShort++
	}
}

func (sum *summary) count() int { return sum.solved + sum.bad + sum.broken }

func (sum *summary) show(bar *progressBar, count int) {
	done := sum.count()
	if bar.update("instances solved:", int64(done), 0); done < count {
		left := float64(time.Since(sum.started)) * float64(count-done) / float64(done)
		bar.watch(solver.Status{Done: float64(done) / float64(count), Left: time.Duration(left)})
	}
}

func (sum *summary) String() string {
	seconds, solved := time.Since(sum.started).Seconds(), float64(sum.solved)
	text := "\n" + field("solved", "%d of %d instances in %.2f s, or %.1f a second", sum.solved, sum.count(), seconds, solved/seconds) +
		field("length", "%s in all, and %s on average", instance.Brief(sum.length), instance.Brief(sum.length/solved))
	if sum.Cycles > 0 {
		text += field("cycles", "%d, or %.0f an instance", sum.Cycles, float64(sum.Cycles)/solved)
	}
	if sum.Busy > 0 {
		text += field("refiners", "at work for %.0f%% of their time", 100*sum.BusyShare())
	}
	return text
}

func (sum *summary) err() error {
	err := fmt.Errorf("%d of %d instances have no tour", sum.bad+sum.broken, sum.count())
	switch {
	case sum.broken > 0:
		return err
	case sum.bad > 0:
		return cli.BadInput(err)
	}
	return nil
}
