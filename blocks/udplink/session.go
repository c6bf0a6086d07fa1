package udplink

import (
	"github.com/tourmaline-hdl/tourmaline/blocks/ethernet"
	"github.com/tourmaline-hdl/tourmaline/blocks/internal/octet"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/hdl/parts"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

// lateJobBits is the log2 of how many of the last owner's jobs are known to be over.
const lateJobBits = 16

// session knows whose job the board has, and sorts the messages into orders for the ring and notices to the rest.
type session struct {
	m       *hdl.Module
	orders  orders
	notices hdl.Stream[letter]
	claimed hdl.Signal

	owner             ethernet.Peer
	job, stamp, beats hdl.Signal
	asked             hdl.Signal // a pulse: the owner wants a report
}

// orders is what the owner tells the ring. The pulses come in the cycle in which the session takes the message's stamp,
// so a report never shows the one without the other.
type orders struct {
	IsOwners       hdl.Signal // the message belongs to the job; known before its payload
	Restart        hdl.Signal
	Segment, Fetch hdl.Signal
}

func newSession(m *hdl.Module, in message, coreBeat, leaseBeat hdl.Signal) *session {
	s := &session{
		m: m, owner: hdl.RegLike(m, "owner", in.From),
		job: hdl.RegLike(m, "job", in.Job), stamp: hdl.RegLike(m, "stamp", in.Stamp), beats: hdl.RegLike(m, "beats", in.Beats),
	}
	hasJob, hadJob := m.RegInit("has_job", hdl.Bit, 0), m.RegInit("had_job", hdl.Bit, 0)
	silence := m.Reg("silent_beats", parts.Count(datagram.LeaseBeats))
	// A lapsed lease only lets another host in. Until one comes, the job can go on.
	s.claimed = m.Flag("claimed", hasJob.AndNot(silence.MSB()))

	// Who is speaking
	same := func(name string, a, b hdl.Signal) hdl.Signal { return hdl.Next(m, "same_"+name, a.Eq(b)) }
	sameHost := hdl.AllOf(same("mac", in.From.MAC, s.owner.MAC), same("ip", in.From.IP, s.owner.IP),
		same("port", in.From.Port, s.owner.Port))
	fromOwner := hdl.Next(m, "from_owner", hasJob.And(sameHost))
	isOwners := hdl.Next(m, "is_owners", fromOwner.And(same("job", in.Job, s.job)))
	// A late copy of an earlier Open or Release must not end the present job.
	mayEnd := hdl.Next(m, "may_end", fromOwner.AndNot(hdl.Next(m, "is_earlier", in.Job.Sub(s.job).MSB())))
	// Nor may a late Open claim the board again for a host that has left. Only the last jobs count as late, since a new
	// host may get the same port, and starts at any number.
	age := hdl.Next(m, "job_age", s.job.Sub(in.Job).High(s.job.Width()-lateJobBits))
	isLate := hdl.Next(m, "is_late", hdl.AllOf(hdl.Next(m, "from_last_owner", hadJob.And(sameHost)), age.Is(0)))
	mayOpen := hdl.Name(m, "may_open", mayEnd.Or(s.claimed.Or(isLate).Not()))

	// What it means
	on := func(name string, conditions ...hdl.Signal) hdl.Signal {
		return m.Flag(name, in.Sound.And(conditions...))
	}
	aboutJob := in.Is.Segment.Or(in.Is.Fetch)
	opens, releases := on("opens", in.Is.Open, mayOpen, isOwners.Not()), on("releases", in.Is.Release, mayEnd)
	heard := on("heard", in.Is.Open.And(mayOpen).Or(aboutJob.And(isOwners)))
	s.asked = heard.And(in.Is.Open.Or(in.Is.Poll))
	s.orders = orders{
		IsOwners: isOwners, Restart: opens.Or(releases),
		Segment: on("brings_segment", in.Is.Segment, isOwners), Fetch: on("fetches", in.Is.Fetch, isOwners),
	}

	m.If(rises(m, "core_beat", coreBeat), func() { s.beats.Set(s.beats.Plus(1)) })
	m.If(rises(m, "lease_beat", leaseBeat).AndNot(silence.MSB()), func() { silence.Set(silence.Plus(1)) })
	m.If(heard, func() {
		s.stamp.Set(in.Stamp)
		silence.SetTo(0)
	})
	m.If(opens, func() {
		hdl.Set(s.owner, in.From)
		s.beats.SetTo(0)
		hasJob.SetTo(1)
		hadJob.SetTo(1)
	})
	m.If(s.orders.Restart, func() { s.job.Set(in.Job) }) // a Release may overtake its job's Open
	m.If(releases, func() { hasJob.SetTo(0) })

	s.notices = notify(m, in, []notice{
		{datagram.Identity, in.Is.Identify},
		{datagram.Busy, in.Is.Open.And(s.claimed).AndNot(mayOpen)},
		{datagram.NoJob, aboutJob.AndNot(isOwners).Or(in.Is.Release)},
		{datagram.Refused, in.Is.Unknown},
	})
	return s
}

func rises(m *hdl.Module, name string, level hdl.Signal) hdl.Signal {
	return m.Flag(name+"_rose", level.AndNot(hdl.Next(m, name+"_was", level)))
}

// notice is an answer that needs no job, and when it is given.
type notice struct {
	kind datagram.Kind
	when hdl.Signal
}

// notify keeps one notice for the sender, and drops any that falls due meanwhile.
func notify(m *hdl.Module, in message, notices []notice) hdl.Stream[letter] {
	var whens, kinds []hdl.Signal
	for _, n := range notices {
		whens, kinds = append(whens, n.when), append(kinds, kindOf(n.kind))
	}
	waiting := m.RegInit("notice_waiting", hdl.Bit, 0)
	due := m.Flag("notice_due", hdl.AllOf(in.Sound, hdl.AnyOf(whens...), waiting.Not()))

	l := hdl.Zero(letter{To: in.From, header: in.header, PayloadBytes: in.PayloadBytes})
	l.Version, l.Kind = l.Version.Like(datagram.Version), hdl.Hold(m, "notice_kind", due, hdl.Next(m, "answer", hdl.OneHot(whens, kinds)))
	l.To, l.Stamp, l.Job = hdl.Hold(m, "notice_to", due, in.From), hdl.Hold(m, "notice_stamp", due, in.Stamp), hdl.Hold(m, "notice_job", due, in.Job)
	l.PayloadBytes = parts.Gate(hdl.Hold(m, "notice_describes", due, in.Is.Identify), l.PayloadBytes.Like(descriptionBytes))

	s := hdl.StreamOf(m, "notices", waiting, l)
	waiting.Set(due.Or(waiting.AndNot(s.Ready)))
	return s
}

func kindOf(k datagram.Kind) hdl.Signal { return hdl.Const(octet.Byte, k) }

// report returns what there is to tell the owner, which changes from cycle to cycle until it is taken.
// A segment of the response says all that a bare report would.
func (s *session) report(r ringState, taken hdl.Signal) hdl.Flow[letter] {
	owed := parts.Sticky(s.m, "report_owed", s.asked.Or(r.Changed), taken.Or(s.orders.Restart))
	result := r.Result
	kind := hdl.Mux(result.Valid,
		hdl.Mux(result.Data.Final, kindOf(datagram.FinalResult), kindOf(datagram.Result)),
		hdl.Mux(r.Answering, kindOf(datagram.Solving), kindOf(datagram.Receiving)))
	carried := parts.Gate(result.Valid, result.Data)
	return parts.When(result.Valid.Or(owed.AndNot(r.Restarting)), letter{
		To: s.owner, PayloadBytes: carried.Bytes,
		header: header{kind.Like(datagram.Version), kind, s.stamp, s.job, carried.Number, r.Base, r.Slots, s.beats},
	})
}
