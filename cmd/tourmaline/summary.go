package main

import (
	"fmt"
	"time"

	"github.com/tourmaline-hdl/tourmaline"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/solver"
	"github.com/tourmaline-hdl/tourmaline/internal/cli"
)

// summary adds up the instances of a command.
type summary struct {
	device.Tally
	started             time.Time
	expected            int // 0 if the input does not say
	solved, bad, broken int // broken ones failed through no fault of their own
	cutShort            int
	length              float64
}

func (sum *summary) add(solution tourmaline.Solution) {
	sum.Include(solution.Tally)
	sum.solved, sum.length = sum.solved+1, sum.length+solution.Length
	if solution.CutShort {
		sum.cutShort++
	}
}

func (sum *summary) count() int { return sum.solved + sum.bad + sum.broken }

// all also counts the instances that an interrupt or a broken file kept from being read.
func (sum *summary) all() int { return max(sum.count(), sum.expected) }

func (sum *summary) show(bar *progressBar) {
	done, count := sum.count(), sum.expected
	if bar.update("instances solved:", int64(done), 0); done < count {
		left := float64(time.Since(sum.started)) * float64(count-done) / float64(done)
		bar.watch(solver.Status{Done: float64(done) / float64(count), Left: time.Duration(left)})
	}
}

func (sum *summary) String() string {
	seconds, solved := time.Since(sum.started).Seconds(), float64(sum.solved)
	text := "\n" + field("solved", "%d of %d instances in %.2f s, or %.1f a second", sum.solved, sum.all(), seconds, solved/seconds) +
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
	err := fmt.Errorf("%d of %d instances have no tour", sum.all()-sum.solved, sum.all())
	switch {
	case sum.broken > 0:
		return err
	case sum.bad > 0:
		return cli.BadInput(err)
	}
	return nil
}
