//go:build unix

package link_test

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/device"
	"github.com/tourmaline-hdl/tourmaline/host/link"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// impostor opens a port to a device that the generator would not build. It calls answer for each request.
func impostor(t *testing.T, answer func(request frame.Frame, say func([]byte) bool)) (*link.Device, error) {
	t.Parallel()
	terminal, err := virtual.OpenTerminal()
	check(t, err)
	t.Cleanup(func() { check(t, terminal.Close()) })
	say := func(data []byte) bool {
		_, err := terminal.Write(data)
		return err == nil
	}
	go func() {
		decoder, octet := frame.Decoder{MaxPayload: 1000}, make([]byte, 1)
		for _, err := terminal.Read(octet); err == nil; _, err = terminal.Read(octet) {
			if request, _ := decoder.Feed(octet[0]); request != nil {
				answer(*request, say)
			}
		}
	}()
	d, err := link.Open(t.Context(), terminal.Name(), link.Options{Timeout: 500 * time.Millisecond})
	if err == nil {
		t.Cleanup(func() { check(t, d.Close()) })
	}
	return d, err
}

func reply(to frame.Frame, kind frame.Kind, payload ...uint32) []byte {
	to.Kind, to.Payload = kind, payload
	return to.Encode()
}

func identity(to frame.Frame, c protocol.Config) []byte {
	return reply(to, frame.Identity, frame.Description{Core: c, HeartbeatLog2: 24}.Words()...)
}

// onSolve is a device that describes itself truly, and does something else with jobs.
func onSolve(answer func(frame.Frame, func([]byte) bool)) func(frame.Frame, func([]byte) bool) {
	return func(request frame.Frame, say func([]byte) bool) {
		if request.Kind == frame.Identify {
			say(identity(request, small))
		} else {
			answer(request, say)
		}
	}
}

func TestVersionMismatch(t *testing.T) {
	_, err := impostor(t, func(request frame.Frame, say func([]byte) bool) {
		request.Version++
		say(reply(request, frame.Refused))
	})
	if !errors.Is(err, link.ErrVersion) || !strings.Contains(err.Error(), "speaks version 2 and this host version 1") {
		t.Errorf("got %v", err)
	}
}

func TestSilentDevice(t *testing.T) {
	_, err := impostor(t, func(frame.Frame, func([]byte) bool) {})
	if !errors.Is(err, link.ErrSilent) || !strings.Contains(err.Error(), "baud") {
		t.Errorf("got %v", err)
	}
}

func TestEndlessChatterIsNoSignOfLife(t *testing.T) {
	_, err := impostor(t, func(request frame.Frame, say func([]byte) bool) {
		request.Tag--
		for say(append(identity(request, small), "some other design's log\r\n"...)) {
			time.Sleep(time.Millisecond)
		}
	})
	if !errors.Is(err, link.ErrSilent) {
		t.Errorf("got %v", err)
	}
}

func TestEndlessHeartbeats(t *testing.T) {
	d, err := impostor(t, onSolve(func(request frame.Frame, say func([]byte) bool) {
		for say(reply(request, frame.Solving)) {
		}
	}))
	check(t, err)
	if err := solve(t, d, nil); !errors.Is(err, link.ErrHung) {
		t.Errorf("got %v", err)
	}
}

func TestTourOfTheWrongLength(t *testing.T) {
	d, err := impostor(t, onSolve(func(request frame.Frame, say func([]byte) bool) {
		say(reply(request, frame.Result, 1<<8, 0, 0, 0, 0, 0, 0, 0, 0, 0))
	}))
	check(t, err)
	if err := solve(t, d, nil); err == nil || !strings.Contains(err.Error(), "of 40 cities, with a count of 1") {
		t.Errorf("got %v", err)
	}
}

// `just test-released-boards` meets the releases' own hardware.
func TestABoardOfAnEarlierReleaseGetsOneJobAtATime(t *testing.T) {
	released := small
	released.Refiners, released.Refiner, released.Window, released.Legacy = 1, golden.Chain, 64, true
	jobs, heard := []golden.Job{randomJob(100), randomJob(40)}, 0
	for i := range jobs {
		jobs[i].Settings = golden.Good.SettingsFor(golden.Chain, len(jobs[i].Cities))
	}
	d, err := impostor(t, func(request frame.Frame, say func([]byte) bool) {
		if request.Kind == frame.Identify {
			say(identity(request, released))
			return
		}
		job := jobs[heard%len(jobs)]
		first := golden.Config{CoordBits: 12, Metric: golden.TwoSegment, Window: 64, Clusters: 8, Refiner: golden.Chain}
		result, err := golden.Solve(t.Context(), first, job)
		if heard++; err != nil || !slices.Equal(request.Payload, packet.Request(job)) {
			t.Errorf("the request is not version 1 of the next job: %v", err)
		}
		words := []uint32{uint32(len(job.Cities)) << 8}
		for _, p := range result.Tour {
			words = append(words, uint32(p.Y)<<16|uint32(p.X))
		}
		say(reply(request, frame.Result, append(words, make([]uint32, packet.PhaseCount)...)...))
	})
	check(t, err)
	batch, err := device.SolveBatch(t.Context(), device.Check(d), jobs, nil)
	check(t, err)
	check(t, errors.Join(batch.Answers[0].Err, batch.Answers[1].Err))
}

func TestReprogrammedDevice(t *testing.T) {
	config := small
	d, err := impostor(t, func(request frame.Frame, say func([]byte) bool) {
		if request.Kind == frame.Identify {
			say(identity(request, config))
			return
		}
		config.CoordBits = 16
		say(reply(request, frame.Restarted))
	})
	check(t, err)
	for range 2 {
		if err := solve(t, d, nil); err == nil || !strings.Contains(err.Error(), "reprogrammed") {
			t.Errorf("got %v", err)
		}
	}
}

func TestMissingPort(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ttyUSB9")
	if _, err := link.Open(t.Context(), path, link.Options{}); err == nil || !strings.Contains(err.Error(), "cannot open "+path) {
		t.Errorf("got %v", err)
	}
}

func TestTransferTime(t *testing.T) {
	// 100,000 cities are 400,000 bytes each way, or eight seconds at a million baud, and escapes add 3 in 256.
	if got := link.TransferTime(100_000, 1_000_000).Round(10 * time.Millisecond); got != 8090*time.Millisecond {
		t.Errorf("got %v", got)
	}
}
