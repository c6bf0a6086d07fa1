// Package bus connects memory-mapped devices by Wishbone and AXI4-Lite.
//
// Inside a design the bus is a pipelined [Wishbone]. A [Decoder] leads it to several slaves, [Share] gives it several
// masters, and [ServeMemory] and package regmap answer it. Bridges turn it into [AXILite] or [Classic] Wishbone, and
// back. Every address counts bytes, and words are little-endian.
package bus

import (
	"math/bits"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Link is a bus between one master and one slave. Each field holds the signals that that side drives.
//
// As with the Ready of a stream, those of the slave are wires that whoever takes the link must Set. So a Link is no
// bundle: it crosses modules with [In] and [Out]. Its ports have the standard's names, such as NAME_awvalid.
type Link[M, S any] struct {
	Master M
	Slave  S
}

// New declares a link of wires, of which the master and the slave each set their own.
func New[M, S any](m *hdl.Module, name string, shape Link[M, S]) Link[M, S] {
	return Link[M, S]{hdl.WireLike(m, name, shape.Master), hdl.WireLike(m, name, shape.Slave)}
}

// Connect feeds dst, a link of wires, from src.
func Connect[M, S any](dst, src Link[M, S]) {
	hdl.Set(dst.Master, src.Master)
	hdl.Set(src.Slave, dst.Slave)
}

// Input declares the ports by which a master outside the top module reaches it.
func Input[M, S any](m *hdl.Module, name string, shape Link[M, S]) Link[M, S] {
	l := Link[M, S]{hdl.InputLike(m, name, shape.Master), hdl.WireLike(m, name, shape.Slave)}
	hdl.Output(m, name, l.Slave)
	return l
}

// Output gives a link to a slave outside the top module.
func Output[M, S any](m *hdl.Module, name string, l Link[M, S]) {
	hdl.Output(m, name, l.Master)
	hdl.Set(l.Slave, hdl.InputLike(m, name, l.Slave))
}

// In takes a link of the parent, and returns it as the child, its slave, sees it.
func In[M, S any](child *hdl.Module, name string, l Link[M, S]) Link[M, S] {
	inner := Link[M, S]{hdl.In(child, name, l.Master), hdl.WireLike(child, name, l.Slave)}
	hdl.Set(l.Slave, hdl.Out(child, name, inner.Slave))
	return inner
}

// Out takes a link of the child, its master, and returns it as the parent sees it.
func Out[M, S any](child *hdl.Module, name string, l Link[M, S]) Link[M, S] {
	master, parent := hdl.Out(child, name, l.Master), child.Parent()
	if parent == nil { // hdl.Out has reported that
		return l
	}
	instance := strings.TrimPrefix(child.Path(), parent.Path()+".")
	outer := Link[M, S]{master, hdl.WireLike(parent, instance+"_"+name, l.Slave)}
	hdl.Set(l.Slave, hdl.In(child, name, outer.Slave))
	return outer
}

// Attach gives a link to a black box, whose ports are named as those of [Input].
func Attach[M, S any](box *hdl.BlackBox, name string, l Link[M, S]) {
	for _, f := range hdl.Fields(l.Master) {
		box.Input(name+f.Suffix, f.Signal)
	}
	for _, f := range hdl.Fields(l.Slave) {
		f.Signal.Set(box.Output(name+f.Suffix, f.Signal.Type()))
	}
}

// shaped gives the struct tags of this package their widths.
func shaped[T any](addressBits, dataBits int) T {
	var none T
	types := hdl.Types{"address": hdl.U(addressBits), "data": hdl.U(dataBits), "lanes": hdl.U(dataBits / 8)}
	if dataBits < 8 || bits.OnesCount(uint(dataBits)) != 1 {
		bad := hdl.Refused("the data of a bus must have 8, 16, 32 or a greater power of two bits, not %d", dataBits)
		return hdl.Map(none, func(hdl.Field) hdl.Signal { return bad })
	}
	return hdl.Shaped(none, types)
}
