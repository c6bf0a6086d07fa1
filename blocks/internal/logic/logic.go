// Package logic forwards to package parts.
package logic

import (
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

const BankWords, BankBits = protocol.BankWords, protocol.BankBits

type (
	Countdown    = parts.Countdown
	Scan         = parts.Scan
	Store[T any] = parts.Store[T]
	RAM[T any]   = parts.RAM[T]
)

var (
	Index, Count, Decode, Encode, Following = parts.Index, parts.Count, parts.Decode, parts.Encode, parts.Following
	NewCountdown, Later, Every              = parts.NewCountdown, parts.Later, parts.Every
	Pulse, Strobe, Sticky                   = parts.Pulse, parts.Strobe, parts.Sticky
)

func Block[I, O any](parent *hdl.Module, instance, module string, in I, body func(m *hdl.Module, in I) O) O {
	return parts.Block(parent, instance, module, in, body)
}
func Piped[I, O any](outer *hdl.Pipeline, instance, module string, in I, body func(p *hdl.Pipeline, in I) O) O {
	return parts.Piped(outer, instance, module, in, body)
}
func Gate[T any](cond hdl.Signal, value T) T { return parts.Gate(cond, value) }
func Gather[T any](m *hdl.Module, name string, values []T) (T, int) {
	return parts.Gather(m, name, values)
}
func When[T any](valid hdl.Signal, data T) hdl.Flow[T] { return parts.When(valid, data) }
func Register[T any](m *hdl.Module, name string, f hdl.Flow[T]) hdl.Flow[T] {
	return parts.Register(m, name, f)
}
func Capture[T any](m *hdl.Module, name string, f hdl.Flow[T]) hdl.Flow[T] {
	return parts.Capture(m, name, f)
}
func Either[T any](a, b hdl.Flow[T]) hdl.Flow[T]                  { return parts.Either(a, b) }
func Line[T any](m *hdl.Module, name string, shape T) hdl.Flow[T] { return parts.Line(m, name, shape) }
func Send[T any](line hdl.Flow[T], data T)                        { parts.Send(line, data) }
func Forward[T any](m *hdl.Module, line, f hdl.Flow[T])           { parts.Forward(m, line, f) }
func NewRAM[T any](m *hdl.Module, name string, shape T, depth int, style hdl.MemoryStyle) RAM[T] {
	return parts.NewRAM(m, name, shape, depth, style)
}
