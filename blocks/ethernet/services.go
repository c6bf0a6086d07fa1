package ethernet

import (
	"slices"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

// answerARP tells those who ask for the station's IP address its MAC address.
func answerARP(parent *hdl.Module, self Address, in parsed) octet.Stream {
	m := parent.Child("arp", "ethernet_arp")
	sent := m.Wire("sent", hdl.Bit)
	asked := hdl.In(m, "asked", in.IsARP)
	busy := m.RegInit("busy", hdl.Bit, 0)
	busy.Set(hdl.Mux(busy, sent.Not(), asked))
	start := hdl.Name(m, "start", asked.AndNot(busy))
	mac, ip := hdl.Hold(m, "to_mac", start, hdl.In(m, "from_mac", in.From.MAC)), hdl.Hold(m, "to_ip", start, hdl.In(m, "from_ip", in.AskerIP))

	replies := octet.Spell(m, "reply", m.Flag("started", start), slices.Concat(
		self.macHeader(mac, arpType), octet.Text(slices.Concat(arpKind, []byte{0, arpReply}, self.MAC[:], self.IP[:])...),
		octet.HighFirst(mac), octet.HighFirst(ip)))
	sent.Set(octet.Ends(replies))
	return hdl.StreamOut(m, "replies", replies)
}

// answerPing repeats echo requests of any length up to the MTU, one at a time.
func answerPing(parent *hdl.Module, self Address, in parsed) octet.Stream {
	m := parent.Child("ping", "ethernet_ping")
	type request struct {
		From        Peer
		Length, Sum hdl.Signal
	}
	end, echo := hdl.In(m, "end", in.End), hdl.In(m, "echo", in.Echo)
	sent := m.Wire("sent", hdl.Bit)

	// Every frame is stored in case it is a ping, unless it began while the store was in use.
	start := m.Wire("start", hdl.Bit)
	busy := parts.Sticky(m, "busy", start, sent)
	missed := parts.Sticky(m, "missed", echo.Valid.And(busy), end)
	start.Set(hdl.In(m, "asked", in.IsPing).AndNot(missed))
	write := octet.Words(m, "pair", end, parts.When(echo.Valid.AndNot(busy), echo.Data), 2, parts.Index(protocol.BankWords))

	ping := hdl.Hold(m, "ping", start, hdl.In(m, "request", request{in.From, in.IPLength, in.EchoSum}))
	started := parts.Later(m, "starting", start, 2)
	echoed := octet.Span{From: hdl.Const(LengthType, 0), Count: hdl.Next(m, "echoed", ping.Length.Minus(echoStart-ipStart))}
	headers := slices.Concat(self.ipHeaders(m, ping.From, icmpProtocol, ping.Length), octet.Text(echoReply, 0), octet.HighFirst(ping.Sum.Not()))
	replies := octet.Join(m, "reply", octet.Spell(m, "headers", started, headers), octet.Store(m, "store", write, parts.When(started, echoed)), hdl.True)
	sent.Set(octet.Ends(replies))
	return hdl.StreamOut(m, "replies", replies)
}
