//go:build unix

package link_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"
	"go.bug.st/serial"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/link"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
	"github.com/tourmaline-hdl/tourmaline/sim"
)

var small = protocol.Config{Capacity: 256, CoordBits: 12, Metric: golden.TwoSegment, Lanes: 1, Clusters: 8}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// bench is a virtual board on its terminal.
type bench struct {
	*virtual.Terminal
	board  *virtual.Board
	unplug func()
	said   faultyWire // acts in step with the simulation, however slow the host is
}

func (b *bench) Write(data []byte) (int, error) {
	_, err := b.Terminal.Write(b.said.carry(data))
	return len(data), err
}

// plugIn serves a virtual board until unplug is called or the test ends.
func plugIn(t *testing.T) *bench {
	description, err := boards.Load("icebreaker")
	check(t, err)
	board, err := virtual.New(boards.Design{Board: description, Core: small}, func(d *hdl.Design) (sim.Simulator, error) { return sim.New(d) })
	check(t, err)
	terminal, err := virtual.OpenTerminal()
	check(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	b := &bench{board: board, Terminal: terminal}
	go func() { served <- board.Serve(ctx, b) }()
	b.unplug = sync.OnceFunc(func() {
		cancel()
		if err := <-served; !errors.Is(err, context.Canceled) {
			t.Error(err)
		}
		check(t, errors.Join(terminal.Close(), board.Close()))
	})
	t.Cleanup(b.unplug)
	return b
}

// cable is a serial port whose writes pass through a fault.
type cable struct {
	serial.Port
	toDevice faultyWire
}

// A fault gets each byte with its number, counted from when the fault was set, and returns what arrives instead.
type fault func(n int, b byte) []byte

type faultyWire struct {
	sync.Mutex
	fault fault
	count int
}

func (w *faultyWire) set(f fault) {
	w.Lock()
	defer w.Unlock()
	w.fault, w.count = f, 0
}

func (w *faultyWire) carry(data []byte) (arrived []byte) {
	w.Lock()
	defer w.Unlock()
	if w.fault == nil {
		return data
	}
	for _, b := range data {
		arrived = append(arrived, w.fault(w.count, b)...)
		w.count++
	}
	return arrived
}

func (c *cable) Write(data []byte) (int, error) {
	_, err := c.Port.Write(c.toDevice.carry(data))
	return len(data), err
}

// at makes a fault of one byte.
func at(position int, change func(byte) []byte) fault {
	return func(n int, b byte) []byte {
		if n == position {
			return change(b)
		}
		return []byte{b}
	}
}

// inReply moves a fault so that it counts from the kind byte of the first frame of that kind.
func inReply(kind frame.Kind, f fault) fault {
	var recent [3]byte
	origin := -1
	return func(n int, b byte) []byte {
		if recent = [3]byte{recent[1], recent[2], b}; origin < 0 && recent == [3]byte{frame.Start, frame.Version, byte(kind)} {
			origin = n
		}
		if origin < 0 {
			return []byte{b}
		}
		return f(n-origin, b)
	}
}

// rig is a host connected to a virtual board.
type rig struct {
	*link.Device
	bench *bench
	cable *cable
	log   strings.Builder
}

func newRig(t *testing.T) *rig {
	t.Parallel()
	r := &rig{bench: plugIn(t)}
	name := r.bench.Name()
	port, err := serial.Open(name, &serial.Mode{BaudRate: link.DefaultBaud})
	check(t, err)
	r.cable = &cable{Port: port}
	r.Device, err = link.Connect(t.Context(), name, r.cable, link.Options{Log: hclog.New(&hclog.LoggerOptions{Output: &r.log})})
	check(t, err)
	t.Cleanup(func() { _ = r.Close() }) // the board may be unplugged
	return r
}

func randomJob(cities int) golden.Job {
	random := rand.New(rand.NewPCG(uint64(cities), 1))
	job := golden.Job{Settings: golden.Settings{Seed: 7}}
	for range cities {
		job.Cities = append(job.Cities, golden.Point{X: uint16(random.IntN(4096)), Y: uint16(random.IntN(4096))})
	}
	return job
}

// solve fails unless the tour is golden's.
func solve(t *testing.T, d device.Device, progress device.Progress) error {
	_, err := device.Checked{Device: d}.Solve(t.Context(), randomJob(40), progress)
	return err
}

func (r *rig) solveAfterRetry(t *testing.T, reason string) {
	t.Helper()
	check(t, solve(t, r, nil))
	if !strings.Contains(r.log.String(), "trying again") || !strings.Contains(r.log.String(), reason) {
		t.Errorf("no retry for %q in the log:\n%s", reason, &r.log)
	}
}

func TestCleanLink(t *testing.T) {
	r := newRig(t)
	if r.Config() != small || r.ClockMHz() != 12 {
		t.Errorf("the device reports %+v at %g MHz", r.Config(), r.ClockMHz())
	}
	if _, err := r.Solve(t.Context(), randomJob(small.Capacity+1), nil); !errors.Is(err, packet.ErrOverCapacity) {
		t.Errorf("got %v", err)
	}
	var stages []string
	check(t, solve(t, r, nil))
	result, err := r.Solve(t.Context(), randomJob(small.Capacity), func(stage string, _, _ int64) { stages = append(stages, stage) })
	check(t, err)
	if stages = slices.Compact(stages); !slices.Equal(stages, []string{"sending", "solving", "receiving"}) || result.Cycles == 0 {
		t.Errorf("stages %v, %d cycles", stages, result.Cycles)
	}
}

func TestOneBadByteCostsARetry(t *testing.T) {
	t.Parallel()
	lose := func(byte) []byte { return nil }
	for name, change := range map[string]func(byte) []byte{
		"lost":        lose,
		"damaged":     func(b byte) []byte { return []byte{b ^ 0x10} },
		"extra":       func(b byte) []byte { return []byte{b, 0x55} },
		"extra start": func(b byte) []byte { return []byte{b, frame.Start} },
	} {
		t.Run(name+" in the request", func(t *testing.T) {
			r := newRig(t)
			r.cable.toDevice.set(at(50, change))
			r.solveAfterRetry(t, "the request failed its checksum")
		})
		t.Run(name+" in the reply", func(t *testing.T) {
			r := newRig(t)
			r.bench.said.set(inReply(frame.Result, at(50, change)))
			r.solveAfterRetry(t, "the reply did not arrive whole")
		})
	}
	t.Run("lost start", func(t *testing.T) {
		r := newRig(t)
		r.cable.toDevice.set(at(0, lose))
		r.solveAfterRetry(t, link.ErrSilent.Error())
	})
	t.Run("lost end", func(t *testing.T) {
		r := newRig(t)
		lost := false
		r.cable.toDevice.set(func(_ int, b byte) []byte {
			if b == frame.End && !lost {
				lost = true
				return nil
			}
			return []byte{b}
		})
		r.solveAfterRetry(t, link.ErrSilent.Error())
	})
}

func TestABadLinkIsAnErrorAndTheDeviceRecovers(t *testing.T) {
	r := newRig(t)
	r.cable.toDevice.set(func(n int, b byte) []byte {
		if n%97 == 50 {
			b ^= 1
		}
		return []byte{b}
	})
	if err := solve(t, r, nil); err == nil || !strings.Contains(err.Error(), "gave up after 3 attempts") {
		t.Errorf("got %v", err)
	}
	r.cable.toDevice.set(nil)
	check(t, solve(t, r, nil))
}

func TestDeviceFallsSilentInMidJob(t *testing.T) {
	r := newRig(t)
	r.bench.said.set(inReply(frame.Solving, func(int, byte) []byte { return nil }))
	if err := solve(t, r, nil); !errors.Is(err, link.ErrSilent) {
		t.Errorf("got %v", err)
	}
}

func TestDeviceIsResetInMidJob(t *testing.T) {
	t.Parallel()
	for name, kind := range map[string]frame.Kind{"receiving": frame.Receiving, "solving": frame.Solving, "answering": frame.Result} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.bench.said.set(inReply(kind, at(0, func(b byte) []byte {
				r.bench.board.PressReset()
				return []byte{b}
			})))
			r.solveAfterRetry(t, "")
		})
	}
}

func TestDeviceIsUnpluggedInMidJob(t *testing.T) {
	r := newRig(t)
	_, err := r.Solve(t.Context(), randomJob(small.Capacity), func(string, int64, int64) { r.bench.unplug() })
	if err == nil || !strings.Contains(err.Error(), "unplugged") {
		t.Errorf("got %v", err)
	}
}

func TestHostIsKilledInMidJob(t *testing.T) {
	const variable = "TOURMALINE_TEST_DOOMED_HOST"
	if port, fatalStage, doomed := strings.Cut(os.Getenv(variable), " "); doomed {
		d, err := link.Open(t.Context(), port, link.Options{})
		check(t, err)
		self, err := os.FindProcess(os.Getpid())
		check(t, err)
		_, err = d.Solve(t.Context(), randomJob(small.Capacity), func(stage string, _, _ int64) {
			if stage == fatalStage {
				check(t, self.Kill())
			}
		})
		t.Fatal("still alive: ", err)
	}

	t.Parallel()
	port := plugIn(t).Name()
	for _, stage := range []string{"sending", "solving", "receiving"} {
		host := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		host.Env = append(os.Environ(), fmt.Sprint(variable, "=", port, " ", stage))
		if text, err := host.CombinedOutput(); err == nil || !strings.Contains(err.Error(), "killed") {
			t.Fatalf("the host was not killed while %s: %v\n%s", stage, err, text)
		}
		d, err := link.Open(t.Context(), port, link.Options{})
		for wait := 0; wait < 100 && err != nil && strings.Contains(err.Error(), "another program"); wait++ {
			time.Sleep(20 * time.Millisecond) // until the board has cleared the dead host's lock
			d, err = link.Open(t.Context(), port, link.Options{})
		}
		check(t, err)
		check(t, errors.Join(solve(t, d, nil), d.Close()))
	}
}

func TestInterruptedJobLeavesTheLinkUsable(t *testing.T) {
	r := newRig(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := r.Solve(ctx, randomJob(small.Capacity), func(string, int64, int64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	check(t, solve(t, r, nil))
}
