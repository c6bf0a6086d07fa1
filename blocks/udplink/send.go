package udplink

import (
	"encoding/binary"

	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
)

const descriptionBytes = 4 * frame.DescriptionWords

// letter is a datagram to be sent. The payload of a notice is the description, and that of a report comes from the ring.
type letter struct {
	header
	To           ethernet.Peer
	PayloadBytes hdl.Signal
}

// send makes frames of the notices and the reports, which take turns. It pulses taken as it copies a report.
func send(parent *hdl.Module, self ethernet.Address, d frame.Description,
	notices hdl.Stream[letter], report hdl.Flow[letter], results octet.Stream) (frames octet.Stream, taken hdl.Signal) {
	m := parent.Child("sender", "tourmaline_udp_sender")
	notices, report, results = hdl.StreamIn(m, "notices", notices), hdl.In(m, "report", report), hdl.StreamIn(m, "results", results)

	fsm := m.FSM("state")
	idle, copying, starting, sending := fsm.State("idle"), fsm.State("copying"), fsm.State("starting"), fsm.State("sending")
	isNotice := m.Reg("is_notice", hdl.Bit)
	l := hdl.Hold(m, "letter", copying.Active(), hdl.Mux(isNotice, notices.Data, report.Data))
	notices.Ready.Set(copying.Active().And(isNotice))
	taken = hdl.AllOf(copying.Active(), isNotice.Not(), report.Valid)

	var text []byte
	for _, word := range d.Words() {
		text = binary.LittleEndian.AppendUint32(text, word)
	}
	start := starting.Active()
	describes := m.Flag("describes", start.And(l.Kind.Is(int(datagram.Identity))))
	payload := octet.Merge(m, "payload", results, octet.Spell(m, "description", describes, octet.Text(text...)))
	head := octet.Spell(m, "header", start, octet.LowFirst(hdl.Pack(l.header)))
	sealed := octet.Seal(m, "sealer", octet.Join(m, "body", head, payload, hdl.Next(m, "has_payload", l.PayloadBytes.Any())))
	frames = ethernet.Frame(m, self, start, l.To, hdl.Next(m, "length", l.PayloadBytes.Plus(overheadBytes)), sealed)

	idle.Do(func() {
		m.If(notices.Valid.Or(report.Valid), func() {
			isNotice.Set(notices.Valid.AndNot(report.Valid.And(isNotice)))
			copying.Go()
		})
	})
	copying.Do(func() { m.If(isNotice.Or(report.Valid), starting.Go).Else(idle.Go) })
	starting.Do(sending.Go)
	m.If(m.Flag("sent", octet.Ends(frames)), idle.Go)
	return hdl.StreamOut(m, "frames", frames), hdl.Out(m, "taken", taken)
}
