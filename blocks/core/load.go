package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// request is how far the loading of a request has come.
type request struct {
	begins   hdl.Signal // a pulse with its first word
	isLoaded hdl.Signal // a pulse after its last
	isBatch  hdl.Signal // it is of packet.BatchVersion
}

// faults are what can be wrong with a job's words.
type faults struct{ WrongVersion, IsCutShort, HasNoCity, Overflows, IsOffGrid hdl.Signal }

// lengthBits is the part of a job's second word that counts the words of its body.
const lengthBits = 24

// load reads a request's cities into the pool and its jobs into the directory. The last job stays in hand.
// It takes no other request until this one is answered.
func (c *core) load(requests hdl.Stream[Beat], jobs directory, isAnswered hdl.Signal) request {
	m, j := c.m, c.job
	var state struct{ Idle, Opening, First, Length, Header, Body, Judging, Filing, Dropping, Waiting *hdl.State }
	hdl.States(m, "loader", &state)
	c.phases[packet.Load] = state.Idle.Active().Or(state.Waiting.Active()).Not()

	isInHeader := state.First.Active().Or(state.Header.Active())
	takes := c.mayWrite.And(hdl.AnyOf(isInHeader, state.Length.Active(), state.Body.Active(), state.Dropping.Active()))
	hasRequest := parts.Sticky(m, "has_request", requests.Fire().And(requests.Data.Last), isAnswered)
	hasBeat := m.RegInit("has_beat", hdl.Bit, 0)
	requests.Ready.Set(takes.Or(hasBeat.Not()).AndNot(hasRequest))
	m.If(takes.Or(hasBeat.Not()), func() { hasBeat.Set(requests.Fire()) })
	beat := hdl.Hold(m, "beat", takes.Or(hasBeat.Not()), requests.Data)
	isTaken := hdl.Name(m, "beat_is_taken", hasBeat.And(takes))
	hasEnded := hdl.Hold(m, "request_has_ended", isTaken, beat.Last)

	r := request{state.Idle.Active().And(hasBeat), parts.Strobe(m, "loaded"), m.Reg("is_batch", hdl.Bit)}
	found := hdl.RegLike(m, "fault", hdl.Shaped(faults{}))
	// A lone job starts the pool and has no marks, so its count of cities is also the first free word.
	free := j.Cities
	if c.TakesBatches() {
		free = m.Reg("pool_free", j.Cities.Type())
	}
	isFull := m.Reg("pool_is_full", hdl.Bit)
	isFirstJob := m.Reg("is_first_job", hdl.Bit)
	// It holds two less than the words to come, so that its sign marks the last.
	left, isEmpty := m.Reg("body_left", hdl.S(lengthBits+1)), m.Reg("body_is_empty", hdl.Bit)
	isMarks := c.newMarksTurn("loader", state.Header.Active(), isTaken)
	judges := parts.Strobe(m, "judges")
	judge := func() {
		judges.Set(hdl.True)
		state.Judging.Go()
	}

	state.Idle.Do(func() {
		free.SetTo(0)
		isFirstJob.Set(hdl.True)
		jobs.rewind()
		m.If(hasBeat, state.Opening.Go)
	})
	state.Opening.Do(func() {
		fresh := hdl.Zero(j.record)
		if c.TakesBatches() {
			fresh.Start = free
		}
		hdl.Set(j.record, fresh)
		hdl.Set(found, faults{hdl.False, hdl.False, hdl.True, hdl.False, hdl.False})
		isFull.Set(free.Is(c.Capacity))
		j.restarts.Set(hdl.True)
		jobs.open()
		state.First.Go()
	})
	m.If(isTaken, func() {
		m.If(isInHeader, func() {
			parts.Send(j.words, beat.Data)
			jobs.keep(beat.Data)
		})
		isPoint := state.Body.Active().Or(state.Header.Active().And(j.isPoint))
		m.If(isPoint.And(wordOf(c.pointOf(beat.Data)).Ne(beat.Data)), func() { found.IsOffGrid.Set(hdl.True) })

		state.First.Do(func() {
			version := beat.Data.Low(8)
			isBatch, isSingle := version.Is(packet.BatchVersion), version.Is(packet.Version).And(isFirstJob)
			m.If(isFirstJob, func() { r.isBatch.Set(isBatch) })
			isFirstJob.Set(hdl.False)
			isEmpty.Set(hdl.False)
			found.WrongVersion.Set(isBatch.Or(isSingle).Not())
			m.If(isBatch, state.Length.Go).ElseIf(isSingle, state.Header.Go).Else(judge)
		})
		state.Length.Do(func() {
			left.Set(beat.Data.Low(lengthBits).Extend(left.Width()).AsSigned().Minus(2))
			isEmpty.Set(beat.Data.Low(lengthBits).Is(0))
			state.Header.Go()
		})
		state.Header.Do(func() { m.If(j.isEnding, func() { m.If(isEmpty, judge).Else(state.Body.Go) }) })
		state.Body.Do(func() {
			m.If(isFull, func() { found.Overflows.Set(hdl.True) }).Else(func() {
				c.pool.write(free, c.pointOf(beat.Data))
				free.Set(free.Plus(1))
				isFull.Set(free.Is(c.Capacity - 1))
				m.If(isMarks.Not(), func() { j.Cities.Set(j.Cities.Plus(1)) })
			})
			m.If(isMarks.Not(), func() { found.HasNoCity.Set(hdl.False) })
			found.IsCutShort.Set(r.isBatch.AndNot(left.MSB()))
			left.Set(left.Minus(1))
			m.If(r.isBatch.And(left.MSB()), judge)
		})
		m.If(beat.Last.AndNot(state.Dropping.Active()), judge)
	})

	status := hdl.Next(m, "verdict", c.statusFor(found))
	spareEnd := hdl.Next(m, "spare_end", free.AddWide(j.Cities))
	spareFits := hdl.Next(m, "spare_fits", spareEnd.Below(c.Capacity+1))
	m.If(parts.Later(m, "judged", judges, jobCycles), func() {
		j.Status.Set(status)
		m.If(status.IsNot(int(packet.Solved)), func() {
			free.Set(j.Start)
		}).ElseIf(j.refinesLevels.AndNot(hasEnded), func() {
			// Without its spare words it keeps the table, so the pool is full for all who follow.
			j.HasSpare.Set(spareFits)
			free.Set(hdl.Mux(spareFits, spareEnd.Low(free.Width()), free.Like(c.Capacity)))
		})
		jobs.file.from(state.Filing)()
	})

	finish := func() {
		r.isLoaded.Set(hdl.True)
		state.Waiting.Go()
	}
	m.If(state.Filing.Active().And(jobs.file.isDone), func() {
		m.If(hasEnded, finish).ElseIf(jobs.hasRoom.AndNot(found.WrongVersion), state.Opening.Go).Else(state.Dropping.Go)
	})
	state.Dropping.Do(func() { m.If(isTaken.And(beat.Last), finish) })
	m.If(isAnswered, state.Idle.Go)
	return r
}

// statusFor returns the status of the job in hand. Of several reasons to refuse it, the last here is given.
func (c *core) statusFor(found faults) hdl.Signal {
	j := c.job
	noRefinement, pathTooLong := j.refines.Or(j.asksForPath), hdl.False
	if c.Refiners > 0 {
		noRefinement, pathTooLong = hdl.False, c.m.Flag("path_is_too_long", j.isPath.AndNot(c.fitsOneWindow(j.Cities)))
	}
	status := j.Status.Like(int(packet.Solved))
	for _, reason := range []struct {
		status packet.Status
		holds  hdl.Signal
	}{
		{packet.OffGrid, found.IsOffGrid},
		{packet.OverCapacity, found.Overflows},
		{packet.PathTooLong, pathTooLong},
		{packet.NoPaths, j.asksForPath.AndNot(j.isPath)},
		{packet.NoRefinement, noRefinement},
		{packet.Truncated, found.IsCutShort.Or(found.HasNoCity)},
		{packet.WrongVersion, found.WrongVersion},
	} {
		status = hdl.Mux(reason.holds, status.Like(int(reason.status)), status)
	}
	return status
}
