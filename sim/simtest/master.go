package simtest

import (
	"math/rand/v2"
	"slices"

	"github.com/tourmaline-hdl/tourmaline/sim"
)

// Master plays the master of a bus whose slave is the design. It makes one access at a time, and pauses at random as
// the bench's Stall and Seed say. The bus runs on the first clock, and has at most 64 bits.
type Master struct {
	busPorts
	access func(a access) (data uint64, ok bool)
}

// access is a read, or a write of the bytes whose bits of the mask are set.
type access struct {
	isWrite             bool
	address, data, mask uint64
}

// busPorts are the ports of a bus, named as by package bus.
type busPorts struct {
	b      *Bench
	name   string
	random *rand.Rand
}

func newBusPorts(b *Bench, name string) busPorts {
	b.t.Helper()
	p := busPorts{b, name, rand.New(rand.NewPCG(b.Seed, b.Sim.Cycle()))}
	if !p.has("awvalid") && !p.has("cyc") {
		b.t.Fatalf("there is no bus %s: neither %[1]s_awvalid nor %[1]s_cyc is a port", name)
	}
	return p
}

func (p busPorts) has(signal string) bool {
	return slices.ContainsFunc(p.b.Sim.Ports(), func(port sim.Port) bool { return port.Name == p.name+"_"+signal })
}

func (p busPorts) get(signal string) uint64        { return Get[uint64](p.b, p.name+"_"+signal) }
func (p busPorts) is(signal string) bool           { return p.get(signal) != 0 }
func (p busPorts) set(signal string, value uint64) { Set(p.b, p.name+"_"+signal, value) }
func (p busPorts) raise(signal string, level bool) { Set(p.b, p.name+"_"+signal, level) }
func (p busPorts) pauses() bool                    { return p.random.Float64() < p.b.Stall }

// Master finds the AXI4-Lite or Wishbone bus whose ports begin with the name.
func (b *Bench) Master(name string) *Master {
	b.t.Helper()
	m := &Master{busPorts: newBusPorts(b, name)}
	if m.access = m.wishbone; m.has("awvalid") {
		m.access = m.axiLite
	}
	return m
}

// Read returns the word at an address. An error from the slave ends the test.
func (m *Master) Read(address uint64) uint64 {
	m.b.t.Helper()
	data, ok := m.TryRead(address)
	if !ok {
		m.b.t.Fatalf("%s refuses a read of %#x", m.name, address)
	}
	return data
}

// Write stores a whole word. An error from the slave ends the test.
func (m *Master) Write(address, data uint64) {
	m.b.t.Helper()
	if !m.TryWrite(address, data, m.everyByte()) {
		m.b.t.Fatalf("%s refuses a write of %#x to %#x", m.name, data, address)
	}
}

// TryRead is Read, and reports whether the slave answered without an error.
func (m *Master) TryRead(address uint64) (data uint64, ok bool) {
	m.b.t.Helper()
	return m.access(access{address: address, mask: m.everyByte()})
}

// TryWrite stores the bytes whose bits of the mask are set, and reports whether the slave answered without an error.
func (m *Master) TryWrite(address, data, mask uint64) (ok bool) {
	m.b.t.Helper()
	_, ok = m.access(access{true, address, data, mask})
	return ok
}

func (m *Master) everyByte() uint64 {
	lanes := "_sel"
	if m.has("wstrb") {
		lanes = "_wstrb"
	}
	return 1<<m.b.Port(m.name+lanes).Type.Width() - 1
}

// until steps the clock after each call of cycle, up to the one that reports the end of the access.
func (m *Master) until(a access, cycle func() (ends bool)) {
	m.b.t.Helper()
	for range m.b.MaxCycles {
		ends := cycle()
		if m.b.Step(1); ends {
			return
		}
	}
	m.b.t.Fatalf("%s has not answered at %#x after %d cycles", m.name, a.address, m.b.MaxCycles)
}

func (m *Master) wishbone(a access) (data uint64, ok bool) {
	m.b.t.Helper()
	m.raise("we", a.isWrite)
	m.set("adr", a.address)
	m.set("sel", a.mask)
	m.set("dat_w", a.data)
	hasBegun, isTaken := false, false
	m.until(a, func() bool {
		hasBegun = hasBegun || !m.pauses()
		m.raise("cyc", hasBegun)
		m.raise("stb", hasBegun && !isTaken)
		isTaken = isTaken || hasBegun && m.has("stall") && !m.is("stall")
		data, ok = m.get("dat_r"), m.is("ack")
		return hasBegun && (ok || m.is("err"))
	})
	m.raise("cyc", false)
	m.raise("stb", false)
	return data, ok
}

func (m *Master) axiLite(a access) (data uint64, ok bool) {
	m.b.t.Helper()
	asks, answer := []string{"ar"}, "r"
	if a.isWrite {
		asks, answer = []string{"aw", "w"}, "b"
		m.set("wdata", a.data)
		m.set("wstrb", a.mask)
	}
	m.set(asks[0]+"addr", a.address)
	isTaken := make([]bool, len(asks))
	m.until(a, func() bool {
		isEarly := slices.Contains(isTaken, false)
		for i, channel := range asks {
			m.raise(channel+"valid", !isTaken[i] && (m.is(channel+"valid") || !m.pauses()))
		}
		m.raise(answer+"ready", !m.pauses())
		for i, channel := range asks {
			isTaken[i] = isTaken[i] || m.is(channel+"valid") && m.is(channel+"ready")
		}
		if isEarly && m.is(answer+"valid") {
			m.b.t.Fatalf("%s answers at %#x before it has taken the request", m.name, a.address)
		}
		data, ok = m.get("rdata"), m.get(answer+"resp") == 0
		return m.is(answer+"valid") && m.is(answer+"ready")
	})
	m.raise(answer+"ready", false)
	return data, ok
}
