package bus

import (
	"math/bits"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
)

// Wishbone is the pipelined bus of Wishbone B4. The slave takes a request in each cycle with Stb and without Stall,
// and answers each one, in order, in that cycle or later. A master that drops Cyc gives up the answers that are due.
type Wishbone = Link[WishboneMaster, WishboneSlave]

// Classic is Wishbone without Stall: the master holds its request until the answer.
type Classic = Link[WishboneMaster, Answer]

// WishboneMaster is what a Wishbone master drives.
type WishboneMaster struct {
	Cyc, Stb hdl.Signal
	Request
}

// Request is a read or a write of the bytes whose bits of Sel are set.
type Request struct {
	We   hdl.Signal
	Adr  hdl.Signal `hdl:"address"`
	Sel  hdl.Signal `hdl:"lanes"`
	DatW hdl.Signal `hdl:"data"`
}

// WishboneSlave is what a pipelined Wishbone slave drives.
type WishboneSlave struct {
	Stall hdl.Signal
	Answer
}

// Answer ends a request, with Ack if it was carried out and with Err if not.
type Answer struct {
	Ack, Err hdl.Signal
	DatR     hdl.Signal `hdl:"data"`
}

// Comes returns whether there is an answer in this cycle.
func (a Answer) Comes() hdl.Signal { return a.Ack.Or(a.Err) }

// WishboneShape is the shape of a Wishbone, for [New] and [Input].
func WishboneShape(addressBits, dataBits int) Wishbone {
	return shaped[Wishbone](addressBits, dataBits)
}

// ClassicShape is the shape of a Classic Wishbone.
func ClassicShape(addressBits, dataBits int) Classic { return shaped[Classic](addressBits, dataBits) }

// Taken returns whether the slave takes a request in this cycle.
func Taken(w Wishbone) hdl.Signal { return w.Master.Cyc.And(w.Master.Stb).AndNot(w.Slave.Stall) }

// WordAddress returns the address without the bits that number the bytes of a word, cut or extended to a width.
func (r Request) WordAddress(width int) hdl.Signal { return r.Adr.Shr(r.byteBits()).Resize(width) }

func (r Request) byteBits() int { return bits.Len(uint(r.Sel.Width() - 1)) }

// AnswerNext makes a slave that never stalls, and answers in the cycle after each request: with Err if refused was set
// with the request, and otherwise with Ack. The data is wanted in the cycle of the answer.
func AnswerNext(m *hdl.Module, name string, w Wishbone, refused, data hdl.Signal) {
	hdl.Set(w.Slave, WishboneSlave{Stall: hdl.False, Answer: Answer{
		Ack:  m.Flag(name+"_done", Taken(w).AndNot(refused)).And(w.Master.Cyc),
		Err:  m.Flag(name+"_refused", Taken(w).And(refused)).And(w.Master.Cyc),
		DatR: data,
	}})
}

// ServeMemory answers a bus from a memory of m, whose words are as wide as the bus. It adds a write and a read port.
func ServeMemory(m *hdl.Module, name string, w Wishbone, mem *hdl.Memory) {
	r := w.Master.Request
	address := r.WordAddress(mem.AddressType().Width())
	mem.WriteMasked(parts.Gate(Taken(w).And(r.We), r.Sel), address, r.DatW)
	AnswerNext(m, name, w, hdl.False, mem.ReadWhen(name+"_word", r.We.Not(), address))
}

// FromClassic lets a classic master reach pipelined slaves.
func FromClassic(m *hdl.Module, name string, c Classic) Wishbone {
	asked := m.RegInit(name+"_asked", hdl.Bit, 0)
	w := Wishbone{Master: c.Master, Slave: hdl.WireLike(m, name, WishboneSlave{hdl.False, c.Slave})}
	w.Master.Stb = hdl.Name(m, name+"_stb", c.Master.Cyc.And(c.Master.Stb).AndNot(asked))
	asked.Set(asked.Or(Taken(w)).And(c.Master.Cyc).AndNot(w.Slave.Comes()))
	hdl.Set(c.Slave, w.Slave.Answer)
	return w
}

// ToClassic lets a pipelined master reach a classic slave.
func ToClassic(m *hdl.Module, name string, w Wishbone) Classic {
	c := Classic{Master: w.Master, Slave: hdl.WireLike(m, name, w.Slave.Answer)}
	hdl.Set(w.Slave, WishboneSlave{Stall: c.Slave.Comes().Not(), Answer: c.Slave})
	return c
}
