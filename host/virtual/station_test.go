package virtual

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/cityfile"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/grid"
	"github.com/tourmaline-hdl/tourmaline/host/simulated"
	"github.com/tourmaline-hdl/tourmaline/host/udp"
	"github.com/tourmaline-hdl/tourmaline/internal/lan"
	"github.com/tourmaline-hdl/tourmaline/internal/lan/lantest"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/datagram"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

var small = protocol.Config{Capacity: 512, CoordBits: 12, Metric: golden.TwoSegment, Lanes: 5, Clusters: 8}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func ethernetBoard(t *testing.T, name string) boards.Board {
	board := must(boards.Load(name))(t)
	board.Transport = boards.Ethernet
	return board
}

func powerUp(t *testing.T, d boards.Design, w Wiring, simulator simulated.Simulator) *Station {
	testenv.Tools(t, map[simulated.Simulator][]string{simulated.Icarus: {"iverilog"}, simulated.Verilator: {"verilator"}}[simulator]...)
	station := must(NewStation(d, w, func(design *hdl.Design, clocks ...sim.Clock) (sim.Simulator, error) {
		if warnings := design.Warnings(); len(warnings) > 0 {
			t.Error(warnings)
		}
		return simulator.LoadClocked(context.Background(), design, simulated.Options{}, clocks...)
	}))(t)
	t.Cleanup(func() { must(0, station.Close())(t) })
	return station
}

func jobOf(cities int) golden.Job {
	job := golden.Job{Settings: golden.Fast.Settings(cities)}
	for i := range cities {
		job.Cities = append(job.Cities, golden.Point{X: uint16(i * i % 4093), Y: uint16(i * 977 % 4091)})
	}
	return job
}

func tsplibJob(t *testing.T, name string, core protocol.Config, effort golden.Effort) golden.Job {
	in := must(cityfile.ReadFile(testenv.TSPLIB(t, name), cityfile.Options{}))(t)
	return golden.Job{Cities: grid.Scale(in, core.CoordBits), Settings: core.Golden().Settings(effort, len(in.Cities))}
}

// cable joins a host to a station's pins in simulated time. The host hears each frame a delay after its last bit.
type cable struct {
	*Station
	delay   sim.Time
	arrived []Burst
}

var (
	station = func() datagram.Station { s, _ := datagram.ParseStation("", ""); return s }()
	hostEnd = lan.Endpoint{MAC: gatewayMAC, AddrPort: netip.MustParseAddrPort("192.168.84.1:50000")}
)

func (c *cable) Now() time.Time { return time.Unix(0, int64(c.Station.Now()/sim.Nanosecond)) }
func (c *cable) Close() error   { return nil }

func (c *cable) Send(wire []byte) error {
	frames, err := lan.UDP(hostEnd, lan.Endpoint{MAC: station.HardwareAddr(), AddrPort: netip.AddrPortFrom(station.Addr(), datagram.Port)}, wire)
	if err == nil {
		c.Station.Send(lan.ToWire(frames[0]))
	}
	return err
}

func (c *cable) Receive(buffer []byte, deadline time.Time) (int, error) {
	tx, _ := c.clocks()
	for {
		until := sim.Time(deadline.UnixNano()) * sim.Nanosecond
		if len(c.arrived) > 0 {
			until = min(until, c.arrived[0].End+c.delay)
		}
		if left := until - c.Station.Now(); left > 0 {
			bursts, err := c.Run(uint64(left/tx.Period) + 1)
			if c.arrived = append(c.arrived, bursts...); err != nil {
				return 0, err
			}
			continue
		}
		if !c.Now().Before(deadline) {
			return 0, nil
		}
		packet, err := lan.FromWire(c.arrived[0].Bytes)
		if c.arrived = c.arrived[1:]; err != nil {
			return 0, err
		}
		_, payload, _ := lan.Datagram(packet)
		return copy(buffer, payload), nil
	}
}

func TestEveryPortAtEverySpeed(t *testing.T) {
	for _, c := range []struct {
		board     string
		coreMHz   float64
		wiring    Wiring
		cities    int
		simulator simulated.Simulator
	}{
		// A picosecond in 8 ns is 125 parts in a million, and two oscillators may be 200 apart.
		{"ecpix-5", 100, Wiring{Megabits: 1000, Drift: -3}, 300, simulated.Native},
		{"ecpix-5", 12, Wiring{Megabits: 1000, Drift: 3}, 260, simulated.Native},
		{"ecpix-5", 100, Wiring{Megabits: 100, Drift: 9}, 40, simulated.Native},
		{"ecpix-5", 100, Wiring{Megabits: 1000, Drift: 1}, 5, simulated.Icarus},
		{"nexys-video", 200, Wiring{Megabits: 1000, Drift: -1}, 40, simulated.Native},
		{"nexys-video", 20, Wiring{Megabits: 10, Drift: -70}, 5, simulated.Native},
		{"arty-a7-35", 125, Wiring{Megabits: 100, Drift: -9}, 260, simulated.Native},
		{"arty-a7-35", 25, Wiring{Megabits: 10, Drift: 70}, 5, simulated.Native},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			board := ethernetBoard(t, c.board)
			board.CoreMHz = c.coreMHz
			conn := &cable{Station: powerUp(t, boards.Design{Board: board, Core: small}, c.wiring, c.simulator)}
			counted := lantest.Spoil(conn, lantest.Faults{}, 0)
			d := must(udp.Connect(t.Context(), c.board, counted, udp.Options{Timeout: 20 * time.Millisecond, Attempts: 1}))(t)
			must(device.Checked{Device: d}.Solve(t.Context(), jobOf(c.cities), nil))(t)
			must(0, d.Close())(t)
			// The protocol would hide a frame that was lost at the pins, but the count does not.
			if out, in := counted.Out.Datagrams, counted.In.Datagrams; in < out {
				t.Errorf("%d datagrams had only %d answers", out, in)
			}
		})
	}
}

// serve runs a station on a loopback socket until unplug is called or the test ends.
func serve(t *testing.T, board *Station) (address string, unplug func()) {
	socket := must(Listen("127.0.0.1:0", station))(t)
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- board.Serve(ctx, socket) }()
	unplug = sync.OnceFunc(func() {
		cancel()
		if err := errors.Join(<-served, socket.Close()); !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
	})
	t.Cleanup(unplug)
	return socket.Name(), unplug
}

func smallStation(t *testing.T) *Station {
	return powerUp(t, boards.Design{Board: ethernetBoard(t, "ecpix-5"), Core: small}, Wiring{}, simulated.Native)
}

// patient suits a simulator on a busy machine.
var patient = udp.Options{Timeout: 30 * time.Second}

// at calls f once, when a job reaches a stage.
func at(stage string, f func()) device.Progress {
	f = sync.OnceFunc(f)
	return func(now string, _, _ int64) {
		if now == stage {
			f()
		}
	}
}

func TestPla7397ThroughABadNetwork(t *testing.T) {
	t.Parallel()
	core := protocol.Config{Capacity: 8192, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 5, Clusters: 64}
	job := tsplibJob(t, "pla7397.tsp", core, golden.Fast)
	address, _ := serve(t, powerUp(t, boards.Design{Board: ethernetBoard(t, "ecpix-5"), Core: core}, Wiring{}, simulated.Verilator))
	network := lantest.Spoil(must(udp.Dial(netip.MustParseAddrPort(address)))(t), lantest.Faults{Loss: 0.1, Repeat: 0.05, Reorder: 0.05}, 1)
	d := must(udp.Connect(t.Context(), address, network, udp.Options{Timeout: patient.Timeout, Attempts: 1}))(t)
	defer d.Close()
	must(device.Checked{Device: d}.Solve(t.Context(), job, nil))(t)
	for _, way := range []lantest.Direction{network.Out, network.In} {
		t.Logf("of %d datagrams, %d were lost, %d repeated and %d reordered", way.Datagrams, way.Lost, way.Repeated, way.Reordered)
		if min(way.Lost, way.Repeated, way.Reordered) == 0 {
			t.Error("the network was too good")
		}
	}
}

func TestAResetInMidJobEndsInARetry(t *testing.T) {
	t.Parallel()
	board := smallStation(t)
	address, _ := serve(t, board)
	var log strings.Builder
	d := must(udp.Open(t.Context(), address, udp.Options{Timeout: patient.Timeout, Log: hclog.New(&hclog.LoggerOptions{Output: &log})}))(t)
	defer d.Close()
	must(device.Checked{Device: d}.Solve(t.Context(), jobOf(500), at("solving", board.PressReset)))(t)
	if !strings.Contains(log.String(), udp.ErrRestarted.Error()) {
		t.Errorf("the log is %q", &log)
	}
}

func TestADeadBoardEndsInAnError(t *testing.T) {
	t.Parallel()
	address, unplug := serve(t, smallStation(t))
	d := must(udp.Open(t.Context(), address, udp.Options{Timeout: time.Second, Attempts: 2}))(t)
	defer d.Close()
	_, err := d.Solve(t.Context(), jobOf(500), at("solving", unplug))
	if !errors.Is(err, udp.ErrSilent) || !strings.Contains(err.Error(), address) {
		t.Errorf("got %v", err)
	}
}

func TestASecondHostIsBusyUntilTheFirstHasBeenSilentForTheLease(t *testing.T) {
	t.Parallel()
	board := smallStation(t)
	board.lease = 2 * time.Second
	address, _ := serve(t, board)
	first, second := must(udp.Open(t.Context(), address, patient))(t), must(udp.Open(t.Context(), address, patient))(t)
	defer first.Close()
	defer second.Close()

	var refusal error
	must(device.Checked{Device: first}.Solve(t.Context(), jobOf(300), at("solving", func() { _, refusal = second.Solve(t.Context(), jobOf(9), nil) })))(t)
	if !errors.Is(refusal, udp.ErrBusy) {
		t.Fatalf("the second host got %v", refusal)
	}
	for tries := 0; errors.Is(refusal, udp.ErrBusy) && tries < 300; tries++ {
		time.Sleep(200 * time.Millisecond)
		_, refusal = device.Checked{Device: second}.Solve(t.Context(), jobOf(9), nil)
	}
	must(0, refusal)(t)
}

func TestADatagramOverTheMTUArrivesInFragmentsAndIsIgnored(t *testing.T) {
	t.Parallel()
	address, _ := serve(t, smallStation(t))
	conn := must(net.Dial("udp4", address))(t)
	defer conn.Close()
	for stamp, words := range []int{1000, 364, 363} {
		future := datagram.Header{Version: datagram.Version + 1, Stamp: uint16(stamp)}
		must(conn.Write(datagram.Datagram{Header: future, Payload: make([]uint32, words)}.Append(nil)))(t)
	}
	must(0, conn.SetReadDeadline(time.Now().Add(patient.Timeout)))(t)
	buffer := make([]byte, datagram.MaxBytes)
	if first := must(datagram.Parse(buffer[:must(conn.Read(buffer))(t)]))(t); first.Kind != datagram.Refused || first.Stamp != 2 {
		t.Errorf("the first answer is %+v", first)
	}
}
