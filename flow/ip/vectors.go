package ip

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// vectors are the test bench's requests, and golden's responses.
type vectors struct {
	lines      []string
	CycleBound uint64
}

// vectorKind is the first digit of a vector, as templates/bench.v reads it.
type vectorKind uint8

const (
	endOfVectors vectorKind = iota
	send
	sendLast
	expect
	anyWord
	anyLast
	register
)

func newVectors(config protocol.Config, registers regmap.Layout) (vectors, error) {
	var v vectors
	for _, r := range registers.Registers {
		if r.Fields[0].Kind != regmap.Constant {
			break
		}
		v.add(register, resetOf(r).Value, "the register "+r.Name)
	}

	// The jobs are small, since an event simulator runs a large core slowly.
	random := rand.New(rand.NewPCG(1, 2))
	point := func() golden.Point {
		return golden.Point{X: uint16(random.IntN(1 << config.CoordBits)), Y: uint16(random.IntN(1 << config.CoordBits))}
	}
	newJob := func(cities int, refines bool) golden.Job {
		job := golden.Job{Settings: golden.Settings{Seed: random.Uint32()}}
		for range cities {
			job.Cities = append(job.Cities, point())
		}
		if refines && config.Refiners > 0 {
			job.Rounds, job.Passes = 16, 1
		}
		return job
	}
	single, path := newJob(12, true), newJob(7, true)
	path.Anchors = &golden.Anchors{Before: point(), After: point()}
	var batch []golden.Job
	room := packet.Room{Core: config}
	for _, job := range []golden.Job{newJob(6, false), newJob(0, false), path} {
		if room.Take(job) {
			batch = append(batch, job)
		}
	}

	err := v.exchange(config, "one job", packet.Request(single), int(packet.PhaseCount), single)
	if err == nil {
		err = v.exchange(config, "a batch", packet.BatchRequest(batch...), packet.BatchCounters, batch...)
	}
	v.add(endOfVectors, 0, "the end")
	return v, err
}

func (v *vectors) exchange(
	config protocol.Config, name string, request []uint32, counters int, jobs ...golden.Job,
) error {
	for _, word := range request[:len(request)-1] {
		v.add(send, word, name)
		name = ""
	}
	v.add(sendLast, request[len(request)-1], "")
	for _, job := range jobs {
		if len(job.Cities) == 0 {
			v.add(expect, uint32(packet.Truncated), "a job without cities is refused")
			continue
		}
		result, err := golden.Solve(context.Background(), config.Golden(), job)
		if err != nil {
			return err
		}
		v.add(expect, uint32(len(result.Tour))<<8|uint32(packet.Solved), "a tour")
		for _, p := range result.Tour {
			v.add(expect, uint32(p.Y)<<16|uint32(p.X), "")
		}
	}
	for range counters - 1 {
		v.add(anyWord, 0, "")
	}
	v.add(anyLast, 0, "")
	v.CycleBound += 2 * config.CycleBound(jobs...) // once by each way
	return nil
}

func (v *vectors) add(kind vectorKind, word uint32, comment string) {
	line := fmt.Sprintf("%x_%08x", kind, word)
	if comment != "" {
		line += " // " + comment
	}
	v.lines = append(v.lines, line)
}

func (v vectors) LastVector() int { return len(v.lines) - 1 }

func (v vectors) text() []byte { return []byte(strings.Join(v.lines, "\n") + "\n") }
