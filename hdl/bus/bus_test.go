package bus_test

import (
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// crossroads joins a master of each kind to a slave of each kind, and to a memory. Each slave has 16 bytes.
func crossroads() *hdl.Module {
	m := hdl.NewModule("top")
	axi := bus.Input(m, "s_axi", bus.AXILiteShape(8, 32))
	classic := bus.Input(m, "s_classic", bus.ClassicShape(8, 32))
	pipelined := bus.Input(m, "s_wb", bus.WishboneShape(8, 32))
	bus.CheckAXILite(m, "s_axi", axi, bus.BothSides)
	bus.CheckClassic(m, "s_classic", classic, bus.BothSides)
	bus.CheckWishbone(m, "s_wb", pipelined, bus.BothSides)

	shared := bus.Share(m, "share", bus.FromAXILite(m, "in", axi), bus.FromClassic(m, "old", classic), pipelined)
	decoder := bus.NewDecoder(m, "decoder", shared)
	bus.ServeMemory(m, "ram", decoder.Add("ram", 0x00, 16), m.Memory("ram", hdl.U(32), 4, hdl.BlockRAM))
	toAXI := bus.ToAXILite(m, "out", decoder.Add("axi", 0x10, 16))
	toClassic := bus.ToClassic(m, "older", decoder.Add("classic", 0x20, 16))
	toPipelined := decoder.Add("wb", 0x30, 16)
	bus.Output(m, "m_axi", toAXI)
	bus.Output(m, "m_classic", toClassic)
	bus.Output(m, "m_wb", toPipelined)
	bus.CheckAXILite(m, "m_axi", toAXI, bus.BothSides)
	bus.CheckClassic(m, "m_classic", toClassic, bus.BothSides)
	bus.CheckWishbone(m, "m_wb", toPipelined, bus.BothSides)
	return m
}

func TestEveryMasterReachesEverySlave(t *testing.T) {
	simtest.NoWarnings(t, simtest.Elaborate(t, crossroads()))
	simtest.Lint(t, crossroads())
	simtest.Each(t, crossroads(), func(t *testing.T, b *simtest.Bench) {
		b.MaxCycles = 100
		want := map[uint64]uint64{0: 0, 4: 0, 8: 0, 12: 0}
		for i, name := range []string{"m_axi", "m_classic", "m_wb"} {
			words := map[uint64]uint64{0: 1, 4: 2, 8: 3} // each refuses its last word
			b.Slave(name, "clk", maps.Clone(words))
			for offset, word := range words {
				want[uint64(0x10*(i+1))+offset] = word
			}
		}
		masters := []*simtest.Master{b.Master("s_axi"), b.Master("s_classic"), b.Master("s_wb")}
		r := rand.New(rand.NewPCG(1, 2))
		for range 150 {
			address, data, mask := 4*r.Uint64N(18), uint64(r.Uint32()), r.Uint64N(16)
			_, exists := want[address]
			if ok := masters[r.IntN(3)].TryWrite(address, data, mask); ok != exists {
				t.Fatalf("a write to %#x succeeds: %v", address, ok)
			}
			for lane := range 4 {
				if bits := uint64(0xff) << (8 * lane); exists && mask>>lane&1 != 0 {
					want[address] = want[address]&^bits | data&bits
				}
			}
			address = 4 * r.Uint64N(18)
			word, exists := want[address]
			if got, ok := masters[r.IntN(3)].TryRead(address); ok != exists || ok && got != word {
				t.Fatalf("a read of %#x gives %#x, %v; want %#x, %v", address, got, ok, word, exists)
			}
		}
	})
}

func TestTheDecoderPassesARequestEachCycleAndKeepsOrder(t *testing.T) {
	m := hdl.NewModule("top")
	decoder := bus.NewDecoder(m, "decoder", bus.Input(m, "wb", bus.WishboneShape(4, 8)))
	for i, name := range []string{"low", "high"} {
		rom := m.Memory(name, hdl.U(8), 4, hdl.BlockRAM).InitBytes([]byte{byte(10 * i), 1, 2, 3})
		bus.ServeMemory(m, name, decoder.Add(name, uint64(4*i), 4), rom)
	}
	b := simtest.New(t, m)
	b.Record("wb_adr", "wb_stall", "wb_ack", "wb_err", "wb_dat_r")
	b.Set("wb_cyc", 1)
	b.Set("wb_stb", 1)
	for _, address := range []int{1, 2, 3, 4, 9} {
		for b.Set("wb_adr", address); b.Get("wb_stall") != 0; {
			b.Step(1)
		}
		b.Step(1)
	}
	b.Set("wb_stb", 0)
	b.Step(1)
	b.ExpectWaveform(`
		cycle     1  2  3  4  5  6  7  8
		wb_adr    1  2  3  4     9
		wb_stall  _________‾‾‾___‾‾‾______
		wb_ack    ___‾‾‾‾‾‾‾‾‾___‾‾‾______
		wb_err    _____________________‾‾‾
		wb_dat_r  0  1  2  3  10    0`)
}

func TestReadsAndWritesOfAXITakeTurns(t *testing.T) {
	m := hdl.NewModule("top")
	w := bus.FromAXILite(m, "bridge", bus.Input(m, "axi", bus.AXILiteShape(2, 8)))
	bus.AnswerNext(m, "slave", w, hdl.False, w.Master.DatW)
	b := simtest.New(t, m)
	simtest.Set(b, "axi", struct{ Awvalid, Wvalid, Arvalid, Bready, Rready bool }{true, true, true, true, true})
	b.Record("axi_bvalid", "axi_rvalid")
	b.Step(12)
	b.ExpectWaveform(`
		cycle       1  2  3  4  5  6  7  8  9  10 11 12
		axi_bvalid  _________‾‾‾_____________________‾‾‾
		axi_rvalid  _____________________‾‾‾____________`)
}

func TestMistakesAreRefusedAtTheUsersLine(t *testing.T) {
	for want, build := range map[string]func(m *hdl.Module, d *bus.Decoder){
		"must be a power of two, and at least 4, not 12": func(_ *hdl.Module, d *bus.Decoder) { d.Add("a", 0, 12) },
		"and at least 4, not 0":                          func(_ *hdl.Module, d *bus.Decoder) { d.Add("a", 0, 0) },
		"a (0x4 to 0xb) must be a multiple":              func(_ *hdl.Module, d *bus.Decoder) { d.Add("a", 4, 8) },
		"beyond an address of 8 bits":                    func(_ *hdl.Module, d *bus.Decoder) { d.Add("a", 256, 4) },
		"a (0x0 to 0xff) overlaps rom (0x80 to 0x8f)":    func(_ *hdl.Module, d *bus.Decoder) { d.Add("a", 0, 256) },
		"already a region named rom":                     func(_ *hdl.Module, d *bus.Decoder) { d.Add("rom", 0, 4) },
		"decoder_idle_stall is never driven":             func(_ *hdl.Module, d *bus.Decoder) { d.Add("idle", 0, 4) },
		"power of two bits, not 24": func(m *hdl.Module, _ *bus.Decoder) {
			bus.FromAXILite(m, "bridge", bus.Input(m, "axi", bus.AXILiteShape(8, 24)))
		},
		"cannot write U(32) to the memory narrow of U(16)": func(m *hdl.Module, d *bus.Decoder) {
			bus.ServeMemory(m, "a", d.Add("a", 0, 4), m.Memory("narrow", hdl.U(16), 2, hdl.BlockRAM))
		},
	} {
		m := hdl.NewModule("top")
		d := bus.NewDecoder(m, "decoder", bus.Input(m, "wb", bus.WishboneShape(8, 32)))
		bus.Output(m, "rom", d.Add("rom", 0x80, 16))
		build(m, d)
		_, err := hdl.Elaborate(m)
		list, _ := err.(hdl.Errors)
		if len(list) == 0 || !strings.Contains(list[0].Message, want) || !strings.HasSuffix(list[0].File, "bus_test.go") {
			t.Errorf("want %q, got:\n%v", want, err)
		}
	}
}
