package core

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/chain"
	"github.com/tourmaline-hdl/tourmaline/blocks/grid"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// feeding is what the feeder of windows is told.
type feeding struct {
	passBegins hdl.Signal
	skip       step // a closed tour goes to its starting item, shift places on
	feed       step // copies the cursor's window to the refiner that was ordered, and launches it
	shift      hdl.Signal
	ofClusters hdl.Signal
	window     cursor
}

func (c *core) feedWindows(refiners refinerFarm, in feeding) {
	m, j, t := c.m, c.job, c.tour
	var state struct{ Idle, Skipping, Copying, Anchoring, Launching *hdl.State }
	hdl.States(m, "feeder", &state)
	hasTour := state.Skipping.Active().Or(state.Copying.Active())
	cities := c.readCities("feeder", hasTour.AndNot(in.ofClusters))
	readsLevel := hdl.AllOf(t.places.Valid, hasTour, in.ofClusters)
	clusters := c.table.read("feeder_of_level", parts.When(readsLevel, t.places.Data))
	item := parts.Register(m, "fed", parts.Either(cities.Flow, parts.When(clusters.Valid, clusters.Data.Centroid)))
	isMoving := hdl.AnyOf(t.isWalking, cities.AreDue, clusters.AreDue, item.Valid)

	// A window starts with the last item of the one before.
	shared := hdl.RegLike(m, "shared_item", item.Data)
	slot := m.RegInit("fed_slot", refiners.writes.Data.Address.Type(), 0)
	put := func(point grid.Point, marks chain.Marks) {
		refiners.write(slot, windowCity{point, marks})
		slot.Set(slot.Plus(1))
	}
	isMarks := c.newMarksTurn("feeder", in.feed.starts, item.Valid)
	marks := hdl.RegLike(m, "marks", grid.PointShape(packet.MarkedCities))

	m.If(in.passBegins, func() {
		t.restart()
		hdl.Set(shared, j.anchors.Before)
	})
	toSkip := m.Reg("items_to_skip", hdl.U(in.shift.Width()+1))
	m.If(in.skip.starts, func() {
		t.walk(toSkip)
		state.Skipping.Go()
	})
	toSkip.Set(in.shift.AddWide(hdl.True))
	m.If(in.feed.starts, func() {
		put(shared, chain.Marks{IsFixed: hdl.False, IsSettled: hdl.False})
		hdl.Set(marks, hdl.Zero(marks))
		t.walk(in.window.words)
		state.Copying.Go()
	})
	m.If(item.Valid, func() {
		hdl.Set(shared, item.Data)
		state.Copying.Do(func() {
			m.If(isMarks, func() {
				hdl.Set(marks, grid.Point{X: item.Data.X.Low(packet.MarkedCities), Y: item.Data.Y.Low(packet.MarkedCities)})
			}).Else(func() {
				put(item.Data, chain.Marks{IsFixed: marks.X.Bit(0), IsSettled: marks.Y.Bit(0)})
				hdl.Set(marks, grid.Point{X: marks.X.Shr(1), Y: marks.Y.Shr(1)})
			})
		})
	})
	m.If(isMoving.Not(), func() {
		state.Skipping.Do(in.skip.finish(state.Idle))
		state.Copying.Do(func() { m.If(in.window.isAtEnd, state.Anchoring.Go).Else(state.Launching.Go) })
	})
	state.Anchoring.Do(func() {
		put(j.anchors.After, chain.Marks{IsFixed: j.isLastEdgeFixed, IsSettled: hdl.False})
		state.Launching.Go()
	})
	refiners.launches.Set(state.Launching.Active())
	state.Launching.Do(func() {
		slot.SetTo(0)
		in.feed.finish(state.Idle)()
	})
}
