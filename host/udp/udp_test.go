package udp

import (
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/internal/remote"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// The host meets the real board in the tests of blocks/udplink and host/virtual. Here it meets boards that misbehave.

var description = frame.Description{
	Core: protocol.Config{Capacity: 4096, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 1, Clusters: 8}, ClockKHz: 100_000, HeartbeatLog2: 23,
}

// impostor identifies itself and opens jobs as a board does, and leaves the rest to a script. Its clock is its own.
type impostor struct {
	script      func(*datagram.Datagram)
	description frame.Description
	replies     [][]byte
	now         time.Time
}

func (i *impostor) Now() time.Time { return i.now }
func (i *impostor) Close() error   { return nil }

func (i *impostor) Send(wire []byte) error {
	heard, err := datagram.Parse(wire)
	reply := datagram.Datagram{Header: datagram.Header{Version: datagram.Version, Kind: datagram.Receiving, Stamp: heard.Stamp, Job: heard.Job}}
	if heard.Kind == datagram.Identify {
		reply.Kind, reply.Payload = datagram.Identity, i.description.Words()
	} else if heard.Kind != datagram.Open {
		i.script(&reply)
	}
	i.replies = append(i.replies, reply.Append(nil))
	return err
}

func (i *impostor) Receive(buffer []byte, deadline time.Time) (int, error) {
	if len(i.replies) == 0 {
		i.now = deadline
		return 0, nil
	}
	n := copy(buffer, i.replies[0])
	i.replies, i.now = i.replies[1:], i.now.Add(time.Millisecond)
	return n, nil
}

func (i *impostor) solve(ctx context.Context, t *testing.T) error {
	i.description, i.now = description, time.Unix(0, 0)
	d, err := Connect(t.Context(), "impostor", i, Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	_, err = d.Solve(ctx, golden.Job{Cities: make([]golden.Point, 3000)}, nil)
	return err
}

func TestEveryMisbehaviourEndsInItsError(t *testing.T) {
	var board *impostor
	var beats uint32
	for name, c := range map[string]struct {
		script func(*datagram.Datagram)
		want   error
	}{
		"it answers for another job":   {func(d *datagram.Datagram) { d.Job++ }, ErrSilent},
		"it only mirrors the host":     {func(d *datagram.Datagram) { d.Kind = datagram.Poll }, ErrSilent},
		"no segment reaches it":        {func(*datagram.Datagram) {}, ErrDamaged},
		"its core's clock has stopped": {func(d *datagram.Datagram) { d.Kind = datagram.Solving }, ErrDamaged},
		"no segment comes from it":     {func(d *datagram.Datagram) { beats++; d.Kind, d.Slots, d.Beats = datagram.Solving, 1, beats }, ErrDamaged},
		"its core hangs":               {func(d *datagram.Datagram) { beats++; d.Kind, d.Beats = datagram.Solving, beats }, ErrHung},
		"it keeps being reset":         {func(d *datagram.Datagram) { d.Kind = datagram.NoJob }, ErrRestarted},
		"it speaks another version":    {func(d *datagram.Datagram) { d.Kind, d.Version = datagram.Refused, 2 }, ErrVersion},
		"it is reprogrammed":           {func(d *datagram.Datagram) { d.Kind, board.description.ClockKHz = datagram.NoJob, 1 }, remote.ErrReprogrammed},
		"its core refuses": {func(d *datagram.Datagram) {
			d.Kind, d.Payload = datagram.FinalResult, []uint32{uint32(packet.OverCapacity), packet.BatchCounters: 0}
		}, packet.ErrOverCapacity},
	} {
		board = &impostor{script: c.script}
		if err := board.solve(t.Context(), t); !errors.Is(err, c.want) || board.now.Unix() > 10 {
			t.Errorf("%s: got %v after %d s, want %v", name, err, board.now.Unix(), c.want)
		}
	}
}

func TestRandomRepliesNeverMakeATourOrAHang(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		number := func() uint16 { return uint16(random.IntN(16) - 1) }
		board := &impostor{script: func(d *datagram.Datagram) {
			d.Kind = datagram.Receiving + datagram.Kind(random.IntN(1+int(seed%4)))
			d.Stamp += number() - 8
			d.Segment, d.Base, d.Slots, d.Beats = number(), number(), datagram.SlotSet(random.Uint32()), uint32(number())
			d.Payload = make([]uint32, random.IntN(300))
		}}
		if err := board.solve(t.Context(), t); err == nil || board.now.Unix() > 60 {
			t.Fatalf("seed %d: got %v after %d s", seed, err, board.now.Unix())
		}
	}
}

func TestAnInterruptEndsTheJob(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if err := (&impostor{script: func(*datagram.Datagram) { cancel() }}).solve(ctx, t); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Nothing here opens a socket.
func TestOnlyTheAddressOfOneMachineWillDo(t *testing.T) {
	for host, want := range map[string]string{"127.0.0.1": "127.0.0.1:21587", "127.0.0.2:7": "127.0.0.2:7"} {
		if got, err := Resolve(t.Context(), host); err != nil || got.String() != want {
			t.Errorf("%s: got %v, %v", host, got, err)
		}
	}
	for _, host := range []string{"", ":7", "127.0.0.1:", "127.0.0.1:0", "127.0.0.1:65536", "::1", "[::1]:7", "127.255.255.255"} {
		if got, err := Resolve(t.Context(), host); !errors.Is(err, ErrAddress) {
			t.Errorf("%q: got %v, %v", host, got, err)
		}
	}
	subnet := func(a, b, c, d byte, bits int) net.Addr {
		return &net.IPNet{IP: net.IP{a, b, c, d}, Mask: net.CIDRMask(bits, 32)}
	}
	subnets := []net.Addr{subnet(10, 1, 2, 3, 23), subnet(10, 9, 9, 254, 31), &net.IPNet{IP: net.IPv6loopback, Mask: net.CIDRMask(128, 128)}}
	one, many := []string{"10.1.2.255", "10.9.9.255", "10.7.7.255"}, []string{"10.1.3.255", "0.0.0.0", "224.0.0.1", "255.255.255.255"}
	for _, address := range slices.Concat(one, many) {
		if isUnicast(netip.MustParseAddr(address), subnets) != slices.Contains(one, address) {
			t.Errorf("%s is misjudged", address)
		}
	}
}

func TestTheNetworksReportIsNamed(t *testing.T) {
	listener, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	conn, err := Dial(listener.LocalAddr().(*net.UDPAddr).AddrPort())
	if err != nil {
		t.Fatal(err)
	}
	conn.(*socket).SetWriteDeadline(time.Unix(1, 0)) // every send now fails
	_, err = Connect(t.Context(), "board", conn, Options{Timeout: 10 * time.Millisecond})
	if !errors.Is(err, ErrSilent) || !errors.Is(err, os.ErrDeadlineExceeded) || strings.Contains(err.Error(), "ping") {
		t.Errorf("got %v, want the send's own error and no blame for the board", err)
	}
}
