package udplink_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/blocks/internal/blocktest"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/internal/lan/lantest"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
)

type header = datagram.Header

func connect(t *testing.T, c udp.Conn) *udp.Device {
	return must(udp.Connect(t.Context(), "rig", c, udp.Options{Timeout: 200 * time.Millisecond, Log: hclog.New(&hclog.LoggerOptions{Output: t.Output()})}))(t)
}

func jobOf(cities int) golden.Job {
	return golden.Job{Cities: blocktest.Cities(blocktest.Random(cities), cities, 16)}
}

func roundTrip(t *testing.T, d *udp.Device, cities int, progress device.Progress) {
	t.Helper()
	job := jobOf(cities)
	tour := must(d.Solve(t.Context(), job, progress))(t).Tour
	if slices.Reverse(tour); !slices.Equal(tour, job.Cities) {
		t.Fatalf("%d cities came back changed", cities)
	}
}

func TestJobsOfEveryAwkwardLength(t *testing.T) {
	d := connect(t, conn{newRig(t), alice})
	if d.Config() != description.Core {
		t.Errorf("the board describes itself as %+v", d.Config())
	}
	for _, around := range []int{9, datagram.SegmentWords, datagram.Slots * datagram.SegmentWords} {
		for cities := around - 8; cities <= around-2; cities++ {
			roundTrip(t, d, cities, nil)
		}
	}
}

func TestABadNetworkCostsOnlyTheSegmentsThatItSpoils(t *testing.T) {
	for seed, c := range []struct {
		faults lantest.Faults
		pace   int
		stall  float64
	}{
		{lantest.Faults{Loss: 0.1, Repeat: 0.05, Reorder: 0.05}, 1, 0},
		{lantest.Faults{Loss: 0.3, Repeat: 0.2, Reorder: 0.2, Damage: 0.1}, 1, 0},
		{lantest.Faults{Repeat: 0.9, Reorder: 0.3}, 1, 0.5},
		{lantest.Faults{Loss: 0.1, Reorder: 0.1}, 2, 0},
		{lantest.Faults{}, 1, 0.9}, // a core that is slower than the line
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			r.pace, r.coreStall = c.pace, c.stall
			network := lantest.Spoil(conn{r, alice}, c.faults, uint64(seed))
			d := connect(t, network)
			for _, cities := range []int{6000, 1, 700} {
				roundTrip(t, d, cities, nil)
			}
			if r.jobs != 3 {
				t.Errorf("the core ran %d jobs for 3", r.jobs)
			}
		})
	}
}

// picky loses the first copy of one segment in each direction, and counts the segments.
type picky struct {
	conn
	lose     uint16
	segments map[datagram.Kind][]uint16
}

func (p picky) passes(wire []byte) bool {
	d, _ := datagram.Parse(wire)
	seen := p.segments[d.Kind]
	p.segments[d.Kind] = append(seen, d.Segment)
	return d.Segment != p.lose || slices.Contains(seen, p.lose)
}

func (p picky) Send(wire []byte) error {
	if p.passes(wire) {
		return p.conn.Send(wire)
	}
	return nil
}

func (p picky) Receive(buffer []byte, deadline time.Time) (int, error) {
	for {
		if n, err := p.conn.Receive(buffer, deadline); n == 0 || p.passes(buffer[:n]) {
			return n, err
		}
	}
}

func TestOnlyTheLostSegmentIsRepeated(t *testing.T) {
	p := picky{conn{newRig(t), alice}, 5, map[datagram.Kind][]uint16{}}
	roundTrip(t, connect(t, p), 10*datagram.SegmentWords, nil)
	for _, kind := range []datagram.Kind{datagram.Request, datagram.Result} {
		if got := slices.Sorted(slices.Values(p.segments[kind])); !slices.Equal(got, []uint16{0, 1, 2, 3, 4, 5, 5, 6, 7, 8, 9}) {
			t.Errorf("kind %#x: the segments were %v", kind, p.segments[kind])
		}
	}
}

// spy notes the number of the host's job.
type spy struct {
	conn
	job *uint32
}

func (s spy) Send(wire []byte) error {
	d, _ := datagram.Parse(wire)
	*s.job = d.Job
	return s.conn.Send(wire)
}

func TestAFloodAtLineRateLeavesTheJobWhole(t *testing.T) {
	r := newRig(t)
	var job uint32 // the flood knows it
	d := connect(t, spy{conn{r, alice}, &job})
	roundTrip(t, d, 1, nil)
	r.flood = func() []byte {
		h := header{Version: datagram.Version, Kind: datagram.Kind(1 + r.random.IntN(8)), Job: job, Segment: uint16(r.random.IntN(12)), Slots: 0xff}
		switch r.random.IntN(8) {
		case 0:
			return lan.ToWire(arpFrame(t, bob, nil))
		case 1:
			return lan.ToWire(pingFrame(t, bob, 1, r.noise(r.random.IntN(lan.MTU-28)), nil))
		case 2:
			return r.noise(1 + r.random.IntN(200))
		}
		var payload []uint32
		if h.Kind == datagram.Request || h.Kind == datagram.FinalRequest {
			payload = make([]uint32, datagram.SegmentWords)
		}
		return r.wireOf(bob, datagram.Datagram{Header: h, Payload: payload}.Append(nil))
	}
	roundTrip(t, d, 5000, nil)
	if r.jobs != 2 {
		t.Errorf("the core ran %d jobs for 2", r.jobs)
	}
}

func TestASecondHostWaitsForTheReleaseOrTheLease(t *testing.T) {
	r := newRig(t)
	first, second := connect(t, conn{r, alice}), connect(t, conn{r, bob})
	expectBusy := func(d *udp.Device) {
		t.Helper()
		if _, err := d.Solve(t.Context(), jobOf(5), nil); !errors.Is(err, udp.ErrBusy) {
			t.Fatalf("got %v, want the board to be busy", err)
		}
	}
	roundTrip(t, first, 10, nil)
	expectBusy(second)
	r.leaseBeats(datagram.LeaseBeats - 1)
	roundTrip(t, first, 10, nil) // which renews the lease
	r.leaseBeats(datagram.LeaseBeats - 1)
	expectBusy(second)
	r.Expect("status_claimed", 1)
	r.leaseBeats(1)
	r.run(2)
	r.Expect("status_claimed", 0)

	roundTrip(t, second, 300, nil)
	expectBusy(first)
	if err := errors.Join(first.Close(), second.Close()); err != nil {
		t.Fatal(err)
	}
	roundTrip(t, connect(t, conn{r, alice}), 10, nil)
}

func TestAnotherPortOfTheSameMachineIsAnotherHost(t *testing.T) {
	r := newRig(t)
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Open, Job: 5})
	for _, other := range []lan.Endpoint{
		{MAC: alice.MAC, AddrPort: netip.AddrPortFrom(alice.Addr(), 9)},
		{MAC: alice.MAC, AddrPort: netip.AddrPortFrom(bob.Addr(), alice.Port())},
		{MAC: bob.MAC, AddrPort: alice.AddrPort},
	} {
		r.expect(datagram.NoJob, other, header{Kind: datagram.Release, Job: 5})
		r.expect(datagram.NoJob, other, header{Kind: datagram.Poll, Job: 5})
		r.expect(datagram.Busy, other, header{Kind: datagram.Open, Job: 6})
	}
}

func TestLateCopiesOfAnEarlierJobChangeNothing(t *testing.T) {
	r, words := newRig(t), make([]uint32, datagram.SegmentWords)
	const earlier, job = 1<<32 - 1, 0
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Open, Job: earlier})
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Open, Job: job})
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Request, Job: job, Segment: 2}, words...)
	r.expect(datagram.Busy, alice, header{Kind: datagram.Open, Job: earlier})
	r.expect(datagram.NoJob, alice, header{Kind: datagram.Release, Job: earlier})
	r.expect(datagram.NoJob, alice, header{Kind: datagram.Request, Job: earlier}, words...)
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Request, Job: job, Segment: datagram.Slots}, words...)
	r.leaseBeats(datagram.LeaseBeats)
	if got := r.expect(datagram.Receiving, alice, header{Kind: datagram.Open, Job: job, Stamp: 77}); got.Base != 0 || got.Slots != datagram.SlotOf(2) {
		t.Errorf("the board holds %+v", got.Header)
	}
}

func TestALateOpenDoesNotClaimAnIdleBoard(t *testing.T) {
	r := newRig(t)
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Open, Job: 7})
	r.expect(datagram.NoJob, alice, header{Kind: datagram.Release, Job: 8})
	for _, job := range []uint32{6, 7, 8} {
		if answers := r.say(alice, header{Kind: datagram.Open, Job: job}); answers != nil {
			t.Errorf("a late Open of job %d was answered by %+v", job, answers)
		}
		r.Expect("status_claimed", 0)
	}
	r.expect(datagram.Receiving, bob, header{Kind: datagram.Open, Job: 7})
	r.expect(datagram.NoJob, bob, header{Kind: datagram.Release, Job: 7})
	for _, job := range []uint32{8, 1<<32 - 1<<20} { // the host's next job, and a new host on its port
		r.expect(datagram.Receiving, bob, header{Kind: datagram.Open, Job: job})
		r.expect(datagram.NoJob, bob, header{Kind: datagram.Release, Job: job})
	}
}

func TestBadDatagramsAreRefusedOrIgnored(t *testing.T) {
	r := newRig(t)
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Open})
	r.expect(datagram.Refused, alice, header{Kind: datagram.Release + 1})
	if got := r.expect(datagram.Refused, bob, header{Version: 2, Kind: datagram.Identify}, 1, 2); got.Version != datagram.Version {
		t.Errorf("the refusal has version %d", got.Version)
	}
	for _, c := range []struct {
		kind  datagram.Kind
		words int
	}{
		{datagram.Identity, 5}, {datagram.Refused, 0}, {datagram.Open, 1}, {datagram.Request, datagram.SegmentWords - 1},
		{datagram.FinalRequest, 0}, {datagram.FinalRequest, datagram.SegmentWords + 1},
	} {
		if answers := r.say(alice, header{Kind: c.kind}, make([]uint32, c.words)...); answers != nil {
			t.Errorf("%+v was answered by %+v", c, answers)
		}
	}
	for length := range 40 {
		body := slices.Concat(identify[:datagram.HeaderBytes], make([]byte, 40))[:length]
		heard := r.exchange(r.wireOf(alice, binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))))
		if (len(heard) > 0) != (length == datagram.HeaderBytes) {
			t.Errorf("an Identify of %d bytes and a checksum had %d answers", length, len(heard))
		}
	}
	for i := range identify {
		damaged := slices.Clone(identify)
		if damaged[i] ^= 4; len(r.exchange(r.wireOf(alice, damaged))) > 0 {
			t.Errorf("damage to byte %d went unseen", i)
		}
	}
	if got := r.expect(datagram.Receiving, alice, header{Kind: datagram.Poll}); got.Base != 0 || got.Slots != 0 {
		t.Errorf("the board holds %+v", got.Header)
	}
}

// An abandoned job leaves nothing behind, wherever it had got to.
func TestAJobMayBeAbandonedAtAnyTime(t *testing.T) {
	r := newRig(t)
	d := connect(t, conn{r, alice})
	for after := range 26 {
		ctx, cancel := context.WithCancel(t.Context())
		r.coreStall = float64(after%2) * 0.7
		_, _ = d.Solve(ctx, jobOf(10*datagram.SegmentWords), func(string, int64, int64) {
			if after--; after < 0 {
				cancel()
			}
		})
		cancel()
		r.queue = nil
		roundTrip(t, d, 260, nil)
	}
}

func TestAResetInMidJobEndsInARetry(t *testing.T) {
	for _, stage := range []string{"sending", "receiving"} {
		r, resets := newRig(t), 0
		roundTrip(t, connect(t, conn{r, alice}), 3000, func(now string, done, _ int64) {
			if now == stage && done > 0 && resets == 0 {
				resets++
				r.Reset()
				r.leaving, r.silence = nil, lan.GapBytes // the host's card drops the frame that was cut short
			}
		})
		if resets != 1 {
			t.Errorf("the job never got to %s", stage)
		}
	}
}

func TestTheBoardCountsHeartbeatsWhileItSolves(t *testing.T) {
	r := newRig(t)
	r.coreHangs = true
	r.run(3 << description.HeartbeatLog2)
	r.expect(datagram.Receiving, alice, header{Kind: datagram.Open})
	r.expect(datagram.Solving, alice, header{Kind: datagram.FinalRequest}, 1, 2, 3, 4)
	r.run(2 << description.HeartbeatLog2)
	r.Expect("status_solving", 1)
	if got := r.expect(datagram.Solving, alice, header{Kind: datagram.Poll}); got.Beats != 2 {
		t.Errorf("%d heartbeats, want 2", got.Beats)
	}
}
