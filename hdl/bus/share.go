package bus

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Share lets masters of one shape take turns on a bus, round robin. Each keeps it for as long as it holds Cyc.
func Share(parent *hdl.Module, name string, first Wishbone, others ...Wishbone) Wishbone {
	m := parent.Child(name, "wishbone_arbiter")
	masters := append([]Wishbone{first}, others...)
	owner := m.RegInit("owner", parts.Index(len(masters)), 0)
	shared := New(m, "shared", first)

	offers, isWanted := make([]WishboneMaster, len(masters)), hdl.False
	for i, outer := range masters {
		w, owns := In(m, fmt.Sprint("master", i), outer), owner.Is(i)
		offers[i], isWanted = w.Master, isWanted.Or(w.Master.Cyc)
		hdl.Set(w.Slave, WishboneSlave{Stall: shared.Slave.Stall.Or(owns.Not()), Answer: Answer{
			Ack: shared.Slave.Ack.And(owns), Err: shared.Slave.Err.And(owns), DatR: shared.Slave.DatR,
		}})
	}
	hdl.Set(shared.Master, hdl.Select(owner, offers...))
	m.If(isWanted.AndNot(shared.Master.Cyc), func() { owner.Set(parts.Following(owner, owner.Like(len(others)))) })
	return Out(m, "shared", shared)
}
