package bus_test

import (
	"fmt"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/bus"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// Each proof puts a part between masters and slaves that may do anything that the rules allow.

func anyMaster(m *hdl.Module, name string) bus.Wishbone {
	w := bus.Input(m, name, bus.WishboneShape(2, 8))
	bus.CheckWishbone(m, name, w, bus.SlaveSide)
	m.Cover(w.Slave.Ack, name+" is answered")
	m.Cover(w.Slave.Err, name+" is refused")
	return w
}

func anySlave(m *hdl.Module, name string, w bus.Wishbone) {
	bus.Output(m, name, w)
	bus.CheckWishbone(m, name, w, bus.MasterSide)
}

func prove(t *testing.T, m *hdl.Module, depth int, fault formal.Fault, message string) {
	t.Helper()
	design := simtest.Elaborate(t, m)
	simtest.NoWarnings(t, design)
	simtest.Prove(t, design, formal.Options{Depth: depth})
	simtest.Disprove(t, design, formal.Options{Depth: depth}, fault, message)
}

func TestProveTheBridgeFromAXILite(t *testing.T) {
	m := hdl.NewModule("top")
	a := bus.Input(m, "axi", bus.AXILiteShape(2, 8))
	bus.CheckAXILite(m, "axi", a, bus.SlaveSide)
	w := bus.FromAXILite(m, "bridge", a)
	anySlave(m, "wb", w)
	m.If(a.Slave.Awready, func() {
		isSame := hdl.AllOf(w.Master.Adr.Eq(a.Master.Awaddr), w.Master.DatW.Eq(a.Master.Wdata), w.Master.We)
		m.Assert(isSame.And(w.Master.Stb, a.Master.Awvalid), "a write passes unchanged")
	})
	m.Assert(parts.Implies(m.Flag("answered", w.Slave.Comes()), a.Slave.Bvalid.Or(a.Slave.Rvalid)), "no answer is lost")
	m.Cover(a.Slave.Bvalid, "a write ends")
	m.Cover(a.Slave.Rvalid, "a read ends")
	prove(t, m, 12, formal.Fault{Old: "if (s_axi_rready)", New: "if (s_axi_bready)"}, "of axi")
}

func TestProveTheBridgeToAXILite(t *testing.T) {
	m := hdl.NewModule("top")
	a := bus.ToAXILite(m, "bridge", anyMaster(m, "wb"))
	bus.Output(m, "axi", a)
	bus.CheckAXILite(m, "axi", a, bus.MasterSide)
	prove(t, m, 10, formal.Fault{Old: "!m_axi_wready", New: "!m_axi_awready"}, "keeps its offer on w")
}

func TestProveTheDecoder(t *testing.T) {
	m := hdl.NewModule("top")
	master := anyMaster(m, "master")
	decoder := bus.NewDecoder(m, "decoder", master)
	for base, name := range []string{"first", "second"} {
		slave := decoder.Add(name, uint64(base), 1)
		anySlave(m, name, slave)
		m.Assert(bus.Taken(slave).Eq(bus.Taken(master).And(master.Master.Adr.Is(base))), "a request goes to its slave alone")
		isPassedOn := master.Slave.Ack.And(master.Slave.DatR.Eq(slave.Slave.DatR))
		m.Assert(parts.Implies(slave.Slave.Ack, isPassedOn), "no answer is lost")
	}
	overtakes := formal.Fault{Old: "second_hit ? second_was_last", New: "second_hit ? 1'b1"}
	prove(t, m, 7, overtakes, "")
}

func TestProveTheArbiter(t *testing.T) {
	m := hdl.NewModule("top")
	var masters []bus.Wishbone
	var taken []hdl.Signal
	for i := range 3 {
		masters = append(masters, anyMaster(m, fmt.Sprint("master", i)))
		taken = append(taken, bus.Taken(masters[i]))
	}
	shared := bus.Share(m, "arbiter", masters[0], masters[1:]...)
	anySlave(m, "shared", shared)
	m.Assert(parts.AtMostOne(taken...).And(hdl.AnyOf(taken...).Eq(bus.Taken(shared))), "each request passes once")
	prove(t, m, 7, formal.Fault{Old: "!shared_cyc", New: "!shared_stb"}, "answers only what was asked")
}

func TestProveTheClassicAdapters(t *testing.T) {
	m := hdl.NewModule("top")
	in := bus.Input(m, "classic_master", bus.ClassicShape(2, 8))
	bus.CheckClassic(m, "classic_master", in, bus.SlaveSide)
	w := bus.FromClassic(m, "adapter", in)
	anySlave(m, "pipelined_slave", w)
	asked := parts.Sticky(m, "asked", bus.Taken(w).AndNot(in.Slave.Comes()), in.Slave.Comes().Or(in.Master.Cyc.Not()))
	m.Assert(asked.And(bus.Taken(w)).Not(), "each request passes once")

	out := bus.ToClassic(m, "other", anyMaster(m, "pipelined_master"))
	bus.Output(m, "classic_slave", out)
	bus.CheckClassic(m, "classic_slave", out, bus.MasterSide)
	prove(t, m, 7, formal.Fault{Old: " && !adapter_asked", New: ""}, "passes once")
}
