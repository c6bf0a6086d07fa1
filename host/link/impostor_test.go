//go:build unix

package link_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tourmaline-hdl/tourmaline/host/link"
	"github.com/tourmaline-hdl/tourmaline/host/virtual"
	"github.com/tourmaline-hdl/tourmaline/protocol"
	"github.com/tourmaline-hdl/tourmaline/protocol/frame"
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
		say(reply(request, frame.Result, 1<<8, 0, 0, 0, 0, 0, 0, 0))
	}))
	check(t, err)
	if err := solve(t, d, nil); err == nil || !strings.Contains(err.Error(), "1 cities came back for 40") {
		t.Errorf("got %v", err)
	}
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
