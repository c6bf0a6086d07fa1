package link_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/tourmaline-hdl/tourmaline/blocks/core"
	"github.com/tourmaline-hdl/tourmaline/blocks/link"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

const (
	clocksPerBit = 8
	byteCycles   = 10 * clocksPerBit
	period       = 1 << 11
)

var description = frame.Description{Core: protocol.Config{Capacity: 1234, CoordBits: 12, Lanes: 3, Clusters: 8}, ClockKHz: 12_000, HeartbeatLog2: 11}

// bench is the link around a queue that answers each packet with itself. The queue's two ends can be held up.
type bench struct {
	*testing.T
	s       sim.Simulator
	line    *virtual.Line
	decoder frame.Decoder
}

func newBench(t *testing.T) *bench {
	m := hdl.NewModule("bench")
	responses := hdl.NewStream(m, "responses", core.Beat{Data: hdl.Shape(hdl.U(32)), Last: hdl.Shape(hdl.Bit)})
	l := link.New(m, description, clocksPerBit, m.Reset(), m.Input("rx", hdl.Bit), responses)
	queue := m.Child("queue", "queue")
	queue.ResetBy(l.CoreReset)
	in := hdl.StreamIn(queue, "in", holdUp(m, "hold_requests", l.Requests))
	hdl.Connect(responses, holdUp(m, "hold_responses", hdl.StreamOut(queue, "out", hdl.FIFO(queue, "words", in, 64))))
	m.Output("tx", l.TX)
	hdl.Output(m, "status", l.Status)

	b := &bench{T: t, decoder: frame.Decoder{MaxPayload: 64}}
	design, err := hdl.Elaborate(m)
	b.check(err)
	b.s, err = sim.New(design)
	b.check(err)
	b.line, err = virtual.NewLine(b.s, "rx", "tx", clocksPerBit)
	b.check(err)
	b.expect(b.listen(20*byteCycles), reply(frame.Restarted, 0))
	return b
}

func holdUp(m *hdl.Module, port string, in hdl.Stream[core.Beat]) hdl.Stream[core.Beat] {
	held := m.Input(port, hdl.Bit)
	out := hdl.StreamOf(m, port+"_out", in.Valid.AndNot(held), in.Data)
	in.Ready.Set(out.Ready.AndNot(held))
	return out
}

func (b *bench) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *bench) port(name string) sim.Port {
	p, err := b.s.Port(name)
	b.check(err)
	return p
}

func (b *bench) listen(cycles int) (frames []frame.Frame) {
	heard, err := b.line.Run(uint64(cycles))
	b.check(err)
	for _, octet := range heard {
		f, err := b.decoder.Feed(octet)
		if b.check(err); f != nil {
			frames = append(frames, *f)
		}
	}
	return frames
}

// ask sends bytes and returns the replies, without the heartbeats of their arrival.
func (b *bench) ask(wire []byte) []frame.Frame {
	b.line.Send(wire)
	return slices.DeleteFunc(b.listen((2*len(wire)+45)*byteCycles), func(f frame.Frame) bool { return f.Kind == frame.Receiving })
}

func (b *bench) expect(got []frame.Frame, want ...frame.Frame) {
	b.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		b.Fatalf("replies (-want +got):\n%s", diff)
	}
}

func (b *bench) expectStatus(busy, solving, damaged uint64) {
	b.Helper()
	got := [...]uint64{b.s.Get(b.port("status_busy")), b.s.Get(b.port("status_solving")), b.s.Get(b.port("status_damaged"))}
	if want := [...]uint64{busy, solving, damaged}; got != want {
		b.Errorf("busy, solving and damaged are %v, want %v", got, want)
	}
}

func reply(kind frame.Kind, tag uint16, payload ...uint32) frame.Frame {
	return frame.Frame{Header: frame.Header{Version: frame.Version, Kind: kind, Tag: tag}, Payload: payload}
}

func request(kind frame.Kind, tag uint16, payload ...uint32) []byte {
	return reply(kind, tag, payload...).Encode()
}

func TestIdentify(t *testing.T) {
	b := newBench(t)
	b.expect(b.ask(request(frame.Identify, 0x7e7c)), reply(frame.Identity, 0x7e7c, description.Words()...))
	b.expect(b.listen(3 * period))
}

func TestJobsPassThroughBackToBack(t *testing.T) {
	b, random := newBench(t), rand.New(rand.NewPCG(1, 1))
	for tag := range uint16(40) {
		words := make([]uint32, 1+random.IntN(20))
		for i := range words {
			// Half the bytes lie among the markers.
			words[i] = random.Uint32()&0x03ff03ff | 0x7c007c00
		}
		b.expect(b.ask(request(frame.Solve, tag, words...)), reply(frame.Result, tag, words...))
		b.expectStatus(0, 0, 0)
	}
}

func TestUnknownRequestsAreRefused(t *testing.T) {
	b := newBench(t)
	newer := frame.Frame{Header: frame.Header{Version: frame.Version + 1, Kind: frame.Solve, Tag: 1}, Payload: []uint32{1}}
	for _, wire := range [][]byte{newer.Encode(), request(0x55, 1, 2, 3), request(frame.Solve, 1)} {
		b.expect(b.ask(wire), reply(frame.Refused, 1))
	}
}

func TestNoFaultGivesAWrongResultOrSpoilsTheNextJob(t *testing.T) {
	b := newBench(t)
	words := []uint32{0x01027e04, 0x05060708}
	wire := request(frame.Solve, 7, words...)
	for at := range wire {
		faulty := [][]byte{slices.Delete(slices.Clone(wire), at, at+1), wire[:at]}
		for _, octet := range []byte{wire[at] ^ 1, frame.Start, frame.End, frame.Escape} {
			faulty = append(faulty, slices.Insert(slices.Clone(wire), at, octet), slices.Replace(slices.Clone(wire), at, at+1, octet))
		}
		for _, damaged := range faulty {
			for _, f := range b.ask(damaged) {
				if f.Kind != frame.Damaged {
					b.expect([]frame.Frame{f}, reply(frame.Result, 7, words...))
				}
			}
			b.expect(b.ask(request(frame.Solve, 8, 9)), reply(frame.Result, 8, 9))
		}
	}
}

func TestHeartbeatsLastAsLongAsTheWork(t *testing.T) {
	b := newBench(t)
	b.s.Set(b.port("hold_responses"), 1)
	wire := request(frame.Solve, 5, make([]uint32, 30)...)
	b.line.Send(wire[:100])
	b.expect(b.listen(100 * byteCycles)[:2], reply(frame.Receiving, 5), reply(frame.Receiving, 5))
	b.listen(2 * period)
	b.expect(b.listen(3 * period))
	b.expectStatus(1, 0, 0)

	b.ask(wire[100:])
	b.expect(b.listen(2*period), reply(frame.Solving, 5), reply(frame.Solving, 5))
	b.expectStatus(1, 1, 0)
}

func TestAWordThatTheCoreRefusesDamagesTheRequest(t *testing.T) {
	b := newBench(t)
	b.s.Set(b.port("hold_requests"), 1)
	b.expect(b.ask(request(frame.Solve, 5, 1, 2, 3)), reply(frame.Damaged, 5))
	b.expectStatus(0, 0, 1)
}

func TestANewRequestCutsInAtAnyMoment(t *testing.T) {
	b := newBench(t)
	first := request(frame.Solve, 1, 2, 3)
	for delay := 0; delay < 25*byteCycles; delay += 7 {
		b.line.Send(first)
		b.listen(len(first)*byteCycles + delay)
		replies := b.ask(request(frame.Solve, 4, 5))
		b.expect(slices.DeleteFunc(replies, func(f frame.Frame) bool { return f.Tag == 1 }), reply(frame.Result, 4, 5))
	}
}
