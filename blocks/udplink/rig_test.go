package udplink_test

import (
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"

	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/blocks/udplink"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

var (
	station     = datagram.Station{IP: [4]byte{192, 168, 255, 254}, MAC: [6]byte{2, 0x11, 0x22, 0x33, 0x44, 0x55}}
	description = frame.Description{
		Core:     protocol.Config{Capacity: 1 << 16, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1, Window: 16, Clusters: 8, Legacy: true},
		ClockKHz: 1000, HeartbeatLog2: 12,
	}
	board = lan.Endpoint{MAC: station.HardwareAddr(), AddrPort: netip.AddrPortFrom(station.Addr(), datagram.Port)}
	alice = lan.Endpoint{MAC: net.HardwareAddr{2, 0, 0, 0, 0, 0xa}, AddrPort: netip.MustParseAddrPort("192.168.255.1:50001")}
	bob   = lan.Endpoint{MAC: net.HardwareAddr{2, 0, 0, 0, 0, 0xb}, AddrPort: netip.MustParseAddrPort("10.9.8.7:50002")}
)

func linkAndGate() *hdl.Module {
	m := hdl.NewModule("rig")
	in := hdl.InputLike(m, "in", udplink.Inputs{
		Heard: hdl.Flow[ethernet.Symbol]{Valid: hdl.Shape(hdl.Bit), Data: ethernet.SymbolShape},
		Pace:  hdl.Shape(hdl.Bit), CoreBeat: hdl.Shape(hdl.Bit), LeaseBeat: hdl.Shape(hdl.Bit),
	})
	fromCore := hdl.NewStream(m, "from_core", udplink.WordShape)
	link := udplink.New(m, station, description, in, fromCore)
	requests, reset, toLink := udplink.Gate(m, link.ToCore, hdl.StreamInput(m, "responses", udplink.WordShape.Beat))
	hdl.Connect(fromCore, toLink)
	hdl.StreamOutput(m, "requests", requests)
	m.Output("core_reset", reset)
	hdl.Output(m, "wire", link.Wire)
	hdl.Output(m, "status", link.Status)
	return m
}

// rig plays the PHY and the core around a link. Its core answers with the cities in reverse, which shows every word
// that went astray, and takes no time. The link reads no packet, so that core speaks the simpler version 1.
// A cycle counts as a microsecond, so that the host's waits are short.
type rig struct {
	*simtest.Bench
	t      *testing.T
	ports  map[string]sim.Port
	random *rand.Rand

	pace      int           // cycles in a byte
	coreStall float64       // the chance that the core is not ready
	coreHangs bool          // it never answers
	flood     func() []byte // what fills the line whenever there is nothing else, as it is on the wire
	flaw      int           // the PHY reports an error with this byte of each frame, unless it is 0
	gap       int           // between the frames that arrive

	queue    [][]byte
	arriving []byte
	position int
	leaving  []byte
	silence  int
	heard    []gopacket.Packet

	request, response []uint32
	jobs              int // that the core has had whole
}

func newRig(t *testing.T) *rig { return rigOn(t, simtest.New(t, linkAndGate())) }

func rigOn(t *testing.T, b *simtest.Bench) *rig {
	r := &rig{Bench: b, t: t, ports: map[string]sim.Port{}, random: rand.New(rand.NewPCG(1, 2)), pace: 1, gap: lan.GapBytes, silence: lan.GapBytes}
	for _, p := range b.Sim.Ports() {
		r.ports[p.Name] = p
	}
	return r
}

func (r *rig) get(name string) uint64 { return r.Sim.Get(r.ports[name]) }

func (r *rig) set(name string, level bool) {
	var value uint64
	if level {
		value = 1
	}
	r.Sim.Set(r.ports[name], value)
}

func (r *rig) run(cycles int) {
	for range cycles {
		cycle := r.Sim.Cycle()
		r.set("in_core_beat", cycle>>(description.HeartbeatLog2-1)&1 == 1)
		paced := cycle%uint64(r.pace) == 0
		r.set("in_pace", paced)
		r.set("in_heard_valid", false)
		if paced {
			r.arrive()
			r.leave()
		}
		r.playCore()
		r.Step(1)
	}
}

func (r *rig) arrive() {
	if r.arriving == nil && len(r.queue) > 0 {
		r.arriving, r.queue = r.queue[0], r.queue[1:]
	} else if r.arriving == nil && r.flood != nil {
		r.arriving = r.flood()
	} else if r.arriving == nil {
		return
	}
	r.set("in_heard_valid", r.position <= len(r.arriving))
	r.set("in_heard_data_carrier", r.position < len(r.arriving))
	r.set("in_heard_data_error", r.flaw != 0 && r.position == r.flaw)
	if r.position < len(r.arriving) {
		r.Sim.Set(r.ports["in_heard_data_data"], uint64(r.arriving[r.position]))
	}
	if r.position++; r.position == len(r.arriving)+r.gap {
		r.arriving, r.position = nil, 0
	}
}

func (r *rig) leave() {
	if r.get("wire_valid") == 1 {
		if r.leaving == nil && r.silence < lan.GapBytes {
			r.t.Fatalf("a gap of %d bytes", r.silence)
		}
		r.leaving, r.silence = append(r.leaving, byte(r.get("wire_data"))), 0
		return
	}
	if r.silence++; r.leaving != nil {
		r.heard = append(r.heard, must(lan.FromWire(r.leaving))(r.t))
		r.leaving = nil
	}
}

func (r *rig) playCore() {
	if r.get("core_reset") == 1 {
		r.request, r.response = nil, nil
	}
	willing := r.coreStall == 0 || r.random.Float64() >= r.coreStall
	r.set("requests_ready", willing)
	r.set("responses_valid", willing && len(r.response) > 0)
	if willing && len(r.response) > 0 {
		r.Sim.Set(r.ports["responses_data_data"], uint64(r.response[0]))
		r.set("responses_data_last", len(r.response) == 1)
		if r.get("responses_ready") == 1 {
			r.response = r.response[1:]
		}
	}
	if !willing || r.get("requests_valid") == 0 {
		return
	}
	if r.request = append(r.request, uint32(r.get("requests_data_data"))); r.get("requests_data_last") == 1 && !r.coreHangs {
		cities := r.request[min(3, len(r.request)):]
		slices.Reverse(cities)
		r.response = slices.Concat([]uint32{uint32(len(cities)) << 8}, cities, make([]uint32, packet.PhaseCount))
		r.jobs++
	}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// exchange puts bytes on the wire, runs until all is quiet, and returns what came back.
func (r *rig) exchange(wires ...[]byte) []gopacket.Packet {
	r.queue = append(r.queue, wires...)
	for len(r.queue) > 0 || r.arriving != nil {
		r.run(1)
	}
	for r.run(100 + 8*r.pace); r.silence < 100/r.pace+lan.GapBytes; {
		r.run(1)
	}
	heard := r.heard
	r.heard = nil
	return heard
}

func (r *rig) wireOf(from lan.Endpoint, payload []byte) []byte {
	return lan.ToWire(must(lan.UDP(from, board, payload))(r.t)[0])
}

// say sends one datagram, and returns the answers, which must all be to its sender.
func (r *rig) say(from lan.Endpoint, h datagram.Header, payload ...uint32) (answers []datagram.Datagram) {
	r.t.Helper()
	if h.Version == 0 {
		h.Version = datagram.Version
	}
	for _, p := range r.exchange(r.wireOf(from, datagram.Datagram{Header: h, Payload: payload}.Append(nil))) {
		to, wire, _ := lan.Datagram(p)
		if to.AddrPort != from.AddrPort || !slices.Equal(to.MAC, from.MAC) {
			r.t.Fatalf("%v was answered at %v %v", from, to.MAC, to)
		}
		answers = append(answers, must(datagram.Parse(wire))(r.t))
	}
	return answers
}

// expect is say for a datagram that must have one answer, of the given kind.
func (r *rig) expect(want datagram.Kind, from lan.Endpoint, h datagram.Header, payload ...uint32) datagram.Datagram {
	r.t.Helper()
	answers := r.say(from, h, payload...)
	if len(answers) != 1 || answers[0].Kind != want || answers[0].Job != h.Job || answers[0].Stamp != h.Stamp {
		r.t.Fatalf("%+v was answered by %+v, want one of kind %#x", h, answers, want)
	}
	return answers[0]
}

func (r *rig) leaseBeats(n int) {
	for i := range 2 * n {
		r.set("in_lease_beat", i%2 == 0)
		r.run(2)
	}
}

// conn is a host's connection through the rig. It drops what is for other stations.
type conn struct {
	*rig
	self lan.Endpoint
}

func (c conn) Now() time.Time { return time.UnixMicro(int64(c.Sim.Cycle())) }
func (c conn) Close() error   { return nil }

func (c conn) Send(wire []byte) error {
	c.queue = append(c.queue, c.wireOf(c.self, wire))
	return nil
}

func (c conn) Receive(buffer []byte, deadline time.Time) (int, error) {
	for ; c.Now().Before(deadline); c.run(1) {
		for len(c.heard) > 0 {
			to, payload, _ := lan.Datagram(c.heard[0])
			if c.heard = c.heard[1:]; to.AddrPort == c.self.AddrPort {
				return copy(buffer, payload), nil
			}
		}
	}
	return 0, nil
}
