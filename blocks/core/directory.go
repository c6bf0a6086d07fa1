package core

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// directory lists the jobs of a request. An entry is the job's record and then, unless it was refused, its header's
// words as they came. A core that takes no batches has a directory that does nothing, and never has room.
type directory struct {
	rewind func()           // goes to the first entry
	open   func()           // begins an entry there, while loading
	keep   func(hdl.Signal) // adds a word of its header
	seal   func()           // makes it the last

	file    step       // writes the record of the job in hand to its entry
	recall  step       // takes the next job in hand
	hasRoom hdl.Signal // for another entry, when one has been filed
	isAtEnd hdl.Signal // no job follows, when one has been recalled
}

const (
	recordWords        = 2
	directoryWordWidth = 36
)

func (c *core) newDirectory() directory {
	m, j := c.m, c.job
	if !c.TakesBatches() {
		file, nothing := newStep(m, "filing"), func() {}
		file.isDone.Set(file.starts)
		return directory{rewind: nothing, open: nothing, keep: func(hdl.Signal) {}, file: file, hasRoom: hdl.False}
	}

	var state struct{ Idle, Filing, ReadingLow, ReadingHigh, Judging, ReadingHeader *hdl.State }
	hdl.States(m, "directory", &state)
	address, wordType := parts.Index(packet.DirectoryWords), hdl.U(directoryWordWidth)
	cursor, end := m.Reg("directory_cursor", hdl.U(address.Width()+1)), m.Reg("directory_end", hdl.U(address.Width()+1))
	entry := m.Reg("directory_entry", cursor.Type())

	ram := parts.NewRAM(m, "directory", hdl.Shape(wordType), packet.DirectoryWords, hdl.BlockRAM).Unguarded()
	type store = parts.Store[hdl.Signal]
	writes := parts.Line(m, "directory_write", store{Address: hdl.Shape(address), Word: hdl.Shape(wordType)})
	ram.Write(parts.Register(m, "directory_written", writes))
	write := func(at, data hdl.Signal) {
		parts.Send(writes, store{Address: at.Low(address.Width()), Word: data.Extend(wordType.Width())})
	}
	asks := parts.Strobe(m, "directory_asks")
	stored := hdl.Next(m, "directory_word", ram.Read("directory_read", cursor.Low(address.Width())))
	arrives := parts.Later(m, "directory_answers", asks, 2)
	step := func() { cursor.Set(cursor.Plus(1)) }

	d := directory{
		rewind: func() { cursor.SetTo(0) },
		open: func() {
			entry.Set(cursor)
			cursor.Set(cursor.Plus(recordWords))
		},
		keep: func(data hdl.Signal) {
			write(cursor, data)
			step()
		},
		seal:    func() { end.Set(cursor) },
		file:    newStep(m, "filing"),
		recall:  newStep(m, "recall"),
		hasRoom: hdl.Next(m, "directory_has_room", cursor.Below(packet.DirectoryWords-packet.LongestEntryWords+1)),
		isAtEnd: hdl.Next(m, "directory_is_at_end", cursor.Eq(end)),
	}

	packed := hdl.Pack(j.record).Extend(recordWords * directoryWordWidth)
	low, high := packed.Low(directoryWordWidth), packed.High(directoryWordWidth)
	setRecord := func(high, low hdl.Signal) {
		hdl.Set(j.record, hdl.Unpack(j.record, hdl.Cat(high, low).Low(hdl.WidthOf(j.record))))
	}
	isRecalled := parts.Pulse(m, "job_is_read")
	finish := func() {
		isRecalled.Set(hdl.True)
		state.Idle.Go()
	}
	readOn := func(next *hdl.State) func() {
		return func() {
			asks.Set(hdl.True)
			next.Go()
		}
	}
	d.recall.isDone.Set(parts.Later(m, "job_has_settled", isRecalled, jobCycles))

	m.If(d.file.starts, func() {
		write(entry, low)
		m.If(j.isSolved().Not(), func() { cursor.Set(entry.Plus(recordWords)) })
		state.Filing.Go()
	})
	state.Filing.Do(func() {
		write(entry.Plus(1), high)
		d.file.finish(state.Idle)()
	})
	m.If(d.recall.starts, func() {
		entry.Set(cursor)
		j.restarts.Set(hdl.True)
		readOn(state.ReadingLow)()
	})
	state.Judging.Do(func() { m.If(j.isSolved(), readOn(state.ReadingHeader)).Else(finish) })
	m.If(arrives, func() {
		step()
		state.ReadingLow.Do(func() {
			setRecord(high, stored)
			readOn(state.ReadingHigh)()
		})
		state.ReadingHigh.Do(func() {
			setRecord(stored, low)
			state.Judging.Go()
		})
		state.ReadingHeader.Do(func() {
			parts.Send(j.words, stored.Low(word.Width()))
			m.If(j.isEnding, finish).Else(func() { asks.Set(hdl.True) })
		})
	})
	return d
}
