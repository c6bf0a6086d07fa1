package pool

import (
	"fmt"

	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Target is the range that one cluster's cities are to fill.
type Target struct {
	Cluster hdl.Signal
	Range   grid.Range
}

// Sorted is a city with the cluster that it belongs to, as one set bit.
type Sorted struct {
	City grid.Point
	Home [golden.Ways]hdl.Signal
}

// PartitionIn drives a partition.
type PartitionIn struct {
	Target hdl.Flow[Target] // one for each cluster that has cities, before Start
	Start  hdl.Signal
	Sorted hdl.Flow[Sorted] // each city that is read must come back here, in order, after any delay
	Tick   hdl.Signal       // paces the reads and the writes
}

// PartitionOut is what a partition does.
type PartitionOut struct {
	Access Access[grid.Point]
	Done   hdl.Signal // a pulse, with the last write
}

// Partition moves each city of a range into its cluster's target, in place and at up to a city a cycle.
//
// It picks up golden.InHand cities. From then on, it picks up another from each city's target before it puts that
// city down there, which always makes room. The cities in hand cover the way round through memory and classifier.
func Partition(parent *hdl.Module, name string, in PartitionIn) PartitionOut {
	return partitionWith(parent, name, golden.InHand, in)
}

func partitionWith(parent *hdl.Module, name string, inHand int, in PartitionIn) PartitionOut {
	return parts.Block(parent, name, "partition", in, func(m *hdl.Module, in PartitionIn) PartitionOut {
		target := in.Target.Data
		fsm := m.FSM("state")
		idle, filling, exchanging := fsm.State("idle"), fsm.State("filling"), fsm.State("exchanging")

		// The queue cannot overflow, for it is as deep as the hand is large.
		arrivals := hdl.StreamOf(m, "arrival", in.Sorted.Valid.AndNot(idle.Active()), in.Sorted.Data)
		hand := hdl.FIFO(m, "hand", arrivals, inHand)
		m.Assert(parts.Implies(arrivals.Valid, arrivals.Ready), "the hand has room for each city that arrives")
		m.Assert(parts.Implies(in.Target.Valid.Or(in.Start), idle.Active()), "the targets and the start come only while idle")
		hand.Ready.Set(exchanging.Active().And(in.Tick))
		putting := hdl.Name(m, "putting", hand.Fire())
		picking := hdl.Name(m, "picking", putting.Or(filling.Active().And(in.Tick)))

		var unread [golden.Ways]parts.Countdown
		var homeHasMore []hdl.Signal
		for c := range unread {
			unread[c] = parts.NewCountdown(m, fmt.Sprint("unread_", c), target.Range.Count.Type())
			homeHasMore = append(homeHasMore, hdl.AllOf(exchanging.Active(), hand.Data.Home[c], unread[c].Running()))
		}
		elsewhere := hdl.Name(m, "elsewhere", hdl.AnyOf(homeHasMore...).Not())

		var picks []hdl.Signal
		allRead := hdl.True
		for c := range unread {
			isFirstWithMore := allRead.And(unread[c].Running())
			allRead = allRead.And(unread[c].Empty())
			pick := hdl.Name(m, fmt.Sprint("pick_", c), picking.And(homeHasMore[c].Or(elsewhere.And(isFirstWithMore))))
			aimed := in.Target.Valid.And(target.Cluster.Is(c))
			m.If(aimed, func() { unread[c].Load(target.Range.Count) }).ElseIf(pick, unread[c].Step)
			picks = append(picks, pick)
		}

		held := m.RegInit("held", parts.Count(inHand), 0)
		finishing := parts.Pulse(m, "finishing")
		idle.Do(func() { m.If(in.Start, filling.Go) })
		filling.Do(func() {
			m.If(allRead, exchanging.Go).ElseIf(in.Tick, func() {
				held.Set(held.Plus(1))
				m.If(held.Is(inHand-1), exchanging.Go)
			})
		})
		m.If(putting.And(allRead), func() {
			held.Set(held.Minus(1))
			m.If(held.Is(1), func() {
				finishing.Set(hdl.True)
				idle.Go()
			})
		})

		aim := parts.When(in.Target.Valid, Store[hdl.Signal]{Address: target.Cluster, Word: target.Range.Start})
		picked := hdl.Next(m, "picked", picks)
		read := nextPlace(m, "read", aim, parts.When(m.Flag("was_picking", picking.AndNot(allRead)), parts.Encode(picked)))

		// A city may go to the very word that is picked up for it, so the write waits a cycle longer than the read.
		home := parts.Register(m, "home", parts.When(putting, parts.Encode(hand.Data.Home[:])))
		put := nextPlace(m, "write", aim, parts.Register(m, "put", home))
		write := parts.When(put.Valid, Store[grid.Point]{Address: put.Data, Word: hdl.Delay(m, "city", hand.Data.City, 3)})
		return PartitionOut{Access[grid.Point]{read, write}, parts.Later(m, "done", finishing, 3)}
	})
}

// nextPlace keeps a pointer for each cluster, which aim sets. It answers each cluster that asks with its pointer, in the
// next cycle, and moves that on. The pointers are in a RAM, which is much smaller than five counters.
func nextPlace(m *hdl.Module, name string, aim hdl.Flow[Store[hdl.Signal]], asks hdl.Flow[hdl.Signal]) hdl.Flow[hdl.Signal] {
	pointers := parts.NewRAM(m, name+"_pointers", aim.Data.Word, golden.Ways, hdl.LUTRAM)
	asked := parts.Register(m, name+"_asked", asks)
	movedOn := m.Reg(name+"_moved_on", aim.Data.Word.Type())
	askedTwice := hdl.Next(m, name+"_asked_twice", asked.Valid.And(asked.Data.Eq(asks.Data))) // the RAM is one behind
	place := hdl.Name(m, name+"_place", hdl.Mux(askedTwice, movedOn, pointers.Read(name+"_pointer", asks.Data)))
	following := hdl.Name(m, name+"_following", place.Plus(1))
	movedOn.Set(following)
	pointers.Write(parts.Either(aim, parts.When(asked.Valid, Store[hdl.Signal]{Address: asked.Data, Word: following})))
	return parts.When(asked.Valid, place)
}
