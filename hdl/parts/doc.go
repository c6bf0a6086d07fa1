// Package parts has the small circuits that most designs need, made from package hdl alone.
//
//	Modules    Block, Piped, Answering
//	Numbers    Index, Count, Decode, Encode, Following, Gate, Gather
//	Bits       Pulse, Strobe, Sticky, Later, Every
//	Counters   Countdown, Scan
//	Flows      When, Register, Capture, Either, Line, Send, Forward
//	Streams    Map, Filter, Through, Fork, Join, Arbiter
//	Memories   RAM
//	Claims     AtMostOne, Implies, HoldsStill, KeepsOffer
//
// A part asserts what it needs of its user, so a simulation stops at the line that made the part if that is not met.
package parts
