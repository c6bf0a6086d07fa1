package bus

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Side says which end of a link is under test. Its rules are asserted, and those of the other end are assumed.
// A simulation checks both, and neither costs anything in synthesis.
type Side uint8

// The sides.
const (
	MasterSide Side = 1 << iota
	SlaveSide
	BothSides = MasterSide | SlaveSide
)

type rule func(holds hdl.Signal, message string)

func (tested Side) rules(m *hdl.Module, name string) (ofMaster, ofSlave rule) {
	of := func(side Side, who string) rule {
		claim := m.Assume
		if tested&side != 0 {
			claim = m.Assert
		}
		return func(holds hdl.Signal, message string) { claim(holds, "the "+who+" of "+name+" "+message) }
	}
	return of(MasterSide, "master"), of(SlaveSide, "slave")
}

// countBits sizes the counts of open requests. A master may have 255.
const countBits = 8

// CheckWishbone states the rules of a pipelined Wishbone.
func CheckWishbone(m *hdl.Module, name string, w Wishbone, tested Side) {
	master, slave := tested.rules(m, name)
	pending := countPending(m, name+"_pending", w, countBits)
	master(pending.All().And(Taken(w)).Not(), "has at most 255 requests open")
	checkRequest(m, name, master, w.Master, w.Slave.Stall)
	checkAnswer(slave, w.Slave.Answer, w.Master.Cyc.And(pending.Any().Or(Taken(w))))
}

// CheckClassic states the rules of a classic Wishbone.
func CheckClassic(m *hdl.Module, name string, c Classic, tested Side) {
	master, slave := tested.rules(m, name)
	checkRequest(m, name, master, c.Master, c.Slave.Comes().Not())
	checkAnswer(slave, c.Slave, c.Master.Cyc.And(c.Master.Stb))
}

func checkRequest(m *hdl.Module, name string, master rule, w WishboneMaster, mustWait hdl.Signal) {
	master(parts.Implies(w.Stb, w.Cyc), "sets Stb only with Cyc")
	waited := m.Flag(name+"_waited", w.Stb.And(mustWait))
	master(parts.HoldsStill(m, name, waited.And(w.Cyc), w), "holds a request that must wait")
}

func checkAnswer(slave rule, a Answer, isDue hdl.Signal) {
	slave(parts.AtMostOne(a.Ack, a.Err), "never sets both Ack and Err")
	slave(parts.Implies(a.Comes(), isDue), "answers only what was asked")
}

// CheckAXILite states the rules of AXI4-Lite.
func CheckAXILite(m *hdl.Module, name string, a AXILite, tested Side) {
	master, slave := tested.rules(m, name)
	channel := func(sender rule, letters string, valid, ready hdl.Signal, payload ...hdl.Signal) (moves hdl.Signal) {
		s := hdl.Stream[[]hdl.Signal]{Valid: valid, Ready: ready, Data: payload}
		sender(parts.KeepsOffer(m, name+"_"+letters, s), "keeps its offer on "+letters)
		return s.Fire()
	}
	aw := channel(master, "aw", a.Master.Awvalid, a.Slave.Awready, a.Master.Awaddr, a.Master.Awprot)
	w := channel(master, "w", a.Master.Wvalid, a.Slave.Wready, a.Master.Wdata, a.Master.Wstrb)
	ar := channel(master, "ar", a.Master.Arvalid, a.Slave.Arready, a.Master.Araddr, a.Master.Arprot)
	b := channel(slave, "b", a.Slave.Bvalid, a.Master.Bready, a.Slave.Bresp)
	r := channel(slave, "r", a.Slave.Rvalid, a.Master.Rready, a.Slave.Rdata, a.Slave.Rresp)

	isOpen := func(what string, asked, answered hdl.Signal) hdl.Signal {
		count := m.RegInit(name+"_open_"+what, hdl.U(countBits), 0)
		count.Set(count.Add(asked.Extend(countBits)).Sub(answered.Extend(countBits)))
		master(count.All().And(asked).Not(), "has at most 255 "+what+" open")
		return count.Any()
	}
	isWhole := isOpen("addresses", aw, b).And(isOpen("words", w, b))
	slave(parts.Implies(a.Slave.Bvalid, isWhole), "answers a write only after its address and its data")
	slave(parts.Implies(a.Slave.Rvalid, isOpen("reads", ar, r)), "answers a read only after its address")
	const exclusiveOkay = 1
	slave(parts.Implies(a.Slave.Bvalid, a.Slave.Bresp.IsNot(exclusiveOkay)), "never answers a write with EXOKAY")
	slave(parts.Implies(a.Slave.Rvalid, a.Slave.Rresp.IsNot(exclusiveOkay)), "never answers a read with EXOKAY")
}
