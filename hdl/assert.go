package hdl

import (
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl/netlist"
)

// claim is a call of Assert, Assume or Cover.
type claim struct {
	kind    netlist.CheckKind
	holds   *node
	message string
	scope   *block
	site
}

// Assert states that a Bit is set at every edge of the module's clock at which the open Ifs apply and the reset is
// clear. If it is not, a simulation stops and a proof fails, with the message and the line of this call.
// Neither the assertion nor the logic that only it reads is in [Design.Verilog].
func (m *Module) Assert(holds Signal, message string) { m.claim(netlist.Assert, holds, message) }

// Assume is Assert for what the surroundings promise. A proof takes it for granted, and a simulation checks it.
func (m *Module) Assume(holds Signal, message string) { m.claim(netlist.Assume, holds, message) }

// Cover states that a Bit can be set at some such edge. A proof must find a way there, which shows that its assumptions
// leave something to prove. Simulations ignore it.
func (m *Module) Cover(reached Signal, message string) { m.claim(netlist.Cover, reached, message) }

func (m *Module) claim(kind netlist.CheckKind, cond Signal, message string) {
	cond = condition("the condition of this "+kind.String(), cond)
	if _, bad := meet(m, cond); bad.Exists() || !m.obeysIfs("this "+kind.String()+" is made") {
		return
	}
	applies := m.enabled().AndNot(m.Reset())
	holds := cond.Or(applies.Not())
	if kind == netlist.Cover {
		holds = cond.And(applies)
	}
	m.claims = append(m.claims, claim{kind, holds.n, strings.Join(strings.Fields(message), " "), m.scope, m.site()})
}

// Exclusive asserts that no two Sets of a wire or a register apply in one cycle, of those that are made from now on.
// A failure gives the line of the later Set.
func (m *Module) Exclusive(s Signal) {
	switch _, bad := meet(m, s); {
	case bad.Exists():
	case s.n.kind != wire && s.n.kind != register:
		m.Errorf("only a wire or a register has Sets that could be exclusive")
	default:
		s.n.claimed = False.n
	}
}

// takeTurn makes the assertion of Exclusive for a Set that is being made.
func (m *Module) takeTurn(target *node) {
	claimed := Signal{n: target.claimed}
	if target.claimed != False.n {
		m.Assert(claimed.Not(), target.name+" is set by nothing else in this cycle")
	}
	target.claimed = claimed.Or(m.enabled()).n
}
