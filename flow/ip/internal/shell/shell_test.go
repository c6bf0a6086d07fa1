package shell_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/flow/ip/internal/shell"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl/regmap"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var config = protocol.Config{Capacity: 64, CoordBits: 8, Lanes: 1, Clusters: 8}

// Bits of status, and of events.
const (
	busy, solving, last = 1, 2, 4
	answering, done     = 1, 2
)

type rig struct {
	*simtest.Bench
	t      *testing.T
	cpu    *simtest.Master
	layout regmap.Layout
	random *rand.Rand
}

func newRig(t *testing.T) rig {
	design, layout, err := shell.Design(config)
	if err != nil {
		t.Fatal(err)
	}
	simtest.NoWarnings(t, design)
	b := simtest.On(t, simtest.Simulators()[0].Start(t, design, sim.Clocks(sim.Clock{Port: "aclk", Period: 10_000})))
	b.MaxCycles = 100_000
	return rig{b, t, b.Master("s_axi"), layout, rand.New(rand.NewPCG(1, 2))}
}

func (r rig) read(name string) uint64         { return r.cpu.Read(r.layout.Offset(name)) }
func (r rig) write(name string, value uint64) { r.cpu.Write(r.layout.Offset(name), value) }

func (r rig) expect(name string, want uint64) {
	r.t.Helper()
	if got := r.read(name); got != want {
		r.t.Errorf("%s is %#x, want %#x", name, got, want)
	}
}

func (r rig) await(statusBits uint64) uint64 {
	r.t.Helper()
	for range r.MaxCycles {
		if status := r.read("status"); status&statusBits != 0 {
			return status
		}
	}
	r.t.Fatalf("the status never has %#x", statusBits)
	return 0
}

func (r rig) job(cities int) (job golden.Job) {
	for range cities {
		job.Cities = append(job.Cities, golden.Point{X: uint16(r.random.IntN(256)), Y: uint16(r.random.IntN(256))})
	}
	return job
}

// send passes some words of a request, and receive those of a response, to its end or to a limit.
func (r rig) send(byStream bool, words []uint32, ends bool) {
	for i, word := range words {
		isLast := ends && i == len(words)-1
		if !byStream {
			r.await(0xff << 8)
			r.write(map[bool]string{false: "request", true: "request_last"}[isLast], uint64(word))
			continue
		}
		simtest.Set(r.Bench, "s_axis", struct {
			Tvalid, Tlast bool
			Tdata         uint32
		}{true, isLast, word})
		r.Until("s_axis_tready")
		r.Step(1)
		r.Set("s_axis_tvalid", 0)
	}
}

func (r rig) receive(byStream bool, most int) (words []uint32) {
	for isLast := false; !isLast && len(words) < most; {
		if byStream {
			r.Until("m_axis_tvalid")
			isLast, words = r.Get("m_axis_tlast") != 0, append(words, uint32(r.Get("m_axis_tdata")))
			r.Pulse("m_axis_tready")
		} else {
			isLast = r.await(0xff<<16)&last != 0
			words = append(words, uint32(r.read("response")))
		}
	}
	return words
}

func (r rig) checkResponse(byStream bool, job golden.Job) {
	r.t.Helper()
	want, _ := golden.Solve(r.t.Context(), config.Golden(), job)
	if got, err := packet.ParseResponse(r.receive(byStream, 100)); err != nil || !slices.Equal(got.Tour, want.Tour) {
		r.t.Fatalf("by stream %v: got %v, %v; want %v", byStream, got.Tour, err, want.Tour)
	}
}

func TestEachResponseLeavesByTheWayOfItsRequest(t *testing.T) {
	r := newRig(t)
	for _, streamIsFirst := range []bool{true, false} {
		first, second := r.job(50), r.job(4)
		r.send(streamIsFirst, packet.Request(first), true)
		r.send(!streamIsFirst, packet.Request(second)[:2], false)
		r.checkResponse(streamIsFirst, first)
		r.send(!streamIsFirst, packet.Request(second)[2:], true)
		r.checkResponse(!streamIsFirst, second)
	}
	r.expect("responses", 4)
}

func TestInterruptsAndCounters(t *testing.T) {
	r := newRig(t)
	job, start := r.job(9), r.Sim.Cycle()
	r.write("enables", done)
	r.send(true, packet.Request(job), true)
	r.expect("status", shell.QueueWords<<8|solving|busy)
	waited := uint64(r.Until("m_axis_tvalid"))
	r.expect("events", answering)
	r.Expect("irq", 0)
	r.checkResponse(true, job)
	r.Step(1)
	r.Expect("irq", 1)
	taken := r.Sim.Cycle() - start
	if s, b := r.read("solving_cycles"), r.read("busy_cycles"); s < waited-4 || s > waited+30 || b < s+20 || b > taken {
		t.Errorf("%d cycles of solving after a wait of %d, and %d busy of %d", s, waited, b, taken)
	}
	r.write("events", done)
	r.expect("events", answering)
	r.Expect("irq", 0)
}

func TestAFullDataPortRefusesAWord(t *testing.T) {
	r := newRig(t)
	r.send(true, []uint32{packet.Version}, false) // this request keeps the core
	r.send(false, make([]uint32, shell.QueueWords), false)
	if r.cpu.TryWrite(r.layout.Offset("request"), 0, 0xf) {
		t.Error("a word was taken without room")
	}
}

func TestAnAbortAtAnyPointLeavesTheCoreUsable(t *testing.T) {
	r := newRig(t)
	for trial := range 40 {
		byStream, request := trial%2 == 0, packet.Request(r.job(8))
		sent := min(1+r.random.IntN(3*len(request)), len(request))
		r.send(byStream, request[:sent], sent == len(request))
		isAnswering := sent == len(request) && r.random.IntN(2) == 0
		if isAnswering {
			r.receive(byStream, 1+r.random.IntN(6))
		}
		r.Step(r.random.IntN(20))

		r.write("control", 1)
		if byStream {
			r.send(true, request[sent:], true)
			if rest := r.receive(true, 100); rest[len(rest)-1] != shell.AbortedWord || !isAnswering && len(rest) > 1 {
				t.Fatalf("the aborted response ends with %x", rest)
			}
		}
		r.write("control", 0)
		r.expect("status", shell.QueueWords<<8)

		job, next := r.job(4), r.random.IntN(2) == 0
		r.send(next, packet.Request(job), true)
		r.checkResponse(next, job)
	}
}
