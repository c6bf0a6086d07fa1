package simtest

import (
	"reflect"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Feed has the next Run send items into the stream or flow of the given name. Data ports that T lacks get zero.
func Feed[T any](b *Bench, name string, items []T) *sim.Source {
	b.t.Helper()
	channel, err := sim.FindChannel(b.Sim, name)
	b.check(err)
	source := &sim.Source{Channel: channel, Stall: b.Stall}
	for _, item := range items {
		beat := make(sim.Beat, len(channel.Data))
		b.check(b.visit(name+"_data", reflect.ValueOf(&item).Elem(), func(p sim.Port, field reflect.Value) (err error) {
			beat[slices.Index(channel.Data, p)], err = encode(p, field)
			return err
		}))
		source.Beats = append(source.Beats, beat)
	}
	b.traffic.Sources = append(b.traffic.Sources, source)
	return source
}

// Collect has the next Run take count items from the stream or flow of the given name, and store them in the result.
func Collect[T any](b *Bench, name string, count int) *[]T {
	b.t.Helper()
	channel, err := sim.FindChannel(b.Sim, name)
	b.check(err)
	sink := &sim.Sink{Channel: channel, Count: count, Stall: b.Stall}
	b.traffic.Sinks = append(b.traffic.Sinks, sink)
	items := make([]T, count)
	b.finish = append(b.finish, func() {
		b.t.Helper()
		for i, beat := range sink.Beats {
			b.check(b.visit(name+"_data", reflect.ValueOf(&items[i]).Elem(), func(p sim.Port, field reflect.Value) error {
				return decode(p, beat[slices.Index(channel.Data, p)], field)
			}))
		}
	})
	return &items
}

// Run moves all that Feed and Collect asked for, under random stalls, and returns how many cycles that took.
func (b *Bench) Run() int {
	b.t.Helper()
	start := b.Sim.Cycle()
	b.traffic.Seed, b.traffic.MaxCycles = b.Seed+start, b.MaxCycles
	b.check(b.traffic.Run(b.t.Context(), b.Sim))
	for _, finish := range b.finish {
		finish()
	}
	b.traffic, b.finish = sim.Traffic{}, nil
	return int(b.Sim.Cycle() - start)
}

// Transfer feeds items into one stream and returns count items from another.
func Transfer[Out, In any](b *Bench, input string, items []In, output string, count int) []Out {
	b.t.Helper()
	Feed(b, input, items)
	results := Collect[Out](b, output, count)
	b.Run()
	return *results
}
