package frame

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol"
)

var sample = Frame{Header{Version, Solve, 0x7e7d}, []uint32{0, 0x7c7d7e7f, 0x5e5d5c20, 0xffffffff}}

func decode(wire []byte, maxPayload int) (frames []Frame, err error) {
	d := Decoder{MaxPayload: maxPayload}
	for _, b := range wire {
		f, dropped := d.Feed(b)
		if err = errors.Join(err, dropped); f != nil {
			frames = append(frames, *f)
		}
	}
	return frames, err
}

func TestTheManualsExample(t *testing.T) {
	want := []byte{0x7e, 0x01, 0x01, 0x7d, 0x5e, 0x00, 0x7c, 0x36, 0x86, 0x86, 0x29}
	if got := (Frame{Header: Header{Version, Identify, 0x7e}}).Encode(); !bytes.Equal(got, want) {
		t.Errorf("got % x, want % x", got, want)
	}
}

func TestNoSingleFaultChangesAFrame(t *testing.T) {
	wire := sample.Encode()
	for at := range wire {
		faulty := [][]byte{slices.Delete(slices.Clone(wire), at, at+1)}
		for b := range 256 {
			faulty = append(faulty, slices.Insert(slices.Clone(wire), at, byte(b)), slices.Replace(slices.Clone(wire), at, at+1, byte(b)))
		}
		for _, damaged := range faulty {
			frames, _ := decode(append(damaged, wire...), 100)
			if len(frames) == 0 || slices.ContainsFunc(frames, func(f Frame) bool { return !cmp.Equal(f, sample) }) {
				t.Fatalf("% x and then a good frame gave %v", damaged, frames)
			}
		}
	}
}

func TestLongFrameIsDropped(t *testing.T) {
	if frames, err := decode(sample.Encode(), len(sample.Payload)-1); len(frames) > 0 || !errors.Is(err, ErrTooLong) {
		t.Errorf("got %v, %v", frames, err)
	}
}

func TestDescription(t *testing.T) {
	want := Description{ClockKHz: 200_000, HeartbeatLog2: 24, Core: protocol.Config{
		Capacity: protocol.MaxCapacity, CoordBits: 14, Metric: golden.Octile, Lanes: 5, Engines: 64, Refiners: 17,
		Window: 512, Refiner: golden.Chain, Clusters: 16384, PackedPool: true, NoDSP: true,
	}}
	if got, err := ParseDescription(want.Words()); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
	for name, words := range map[string][]uint32{
		"short":          want.Words()[1:],
		"packet version": slices.Replace(want.Words(), 0, 1, want.Words()[0]+1),
		"revision":       slices.Replace(want.Words(), 2, 3, want.Words()[2]+1<<28),
		"no capacity":    slices.Replace(want.Words(), 1, 2, 0),
	} {
		if _, err := ParseDescription(words); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestTheIdentityOfAReleasedBoardIsLegacy(t *testing.T) {
	got, err := ParseDescription([]uint32{0x04_10_17_01, 32768, 0x04_02_01_05, 4096<<16 | 4096, 125_000})
	want := protocol.Config{
		Capacity: 32768, CoordBits: 16, Metric: golden.TwoSegment, Lanes: 5, Engines: 1, Refiners: 2,
		Window: 4096, Refiner: golden.Chain, Clusters: 4096, Legacy: true,
	}
	if err != nil || got.Core != want || got.Core.Golden().Revision != golden.Revision1 {
		t.Errorf("got %+v, %v", got, err)
	}
}

// FuzzDecoder checks that any frame found is really in the input, and that no input hides a frame that follows it.
func FuzzDecoder(f *testing.F) {
	f.Add(sample.Encode())
	f.Add([]byte{Start, End, Escape, Start, Escape, Escape, 1, 2, 3})
	f.Add(Frame{Header{Version, Identity, 1}, Description{}.Words()}.Encode())
	f.Fuzz(func(t *testing.T, noise []byte) {
		next := Frame{Header: Header{Version, Result, uint16(len(noise))}, Payload: []uint32{}}
		for rest := noise; len(rest) >= 4; rest = rest[4:] {
			next.Payload = append(next.Payload, binary.LittleEndian.Uint32(rest))
		}
		wire := slices.Concat(noise, next.Encode())
		frames, _ := decode(wire, len(next.Payload))
		if len(frames) == 0 || !cmp.Equal(frames[len(frames)-1], next) {
			t.Fatalf("the last frame was lost: %v", frames)
		}
		for _, found := range frames {
			if !bytes.Contains(wire, found.Encode()) {
				t.Fatalf("%v is not in the input", found)
			}
			if d, err := ParseDescription(found.Payload); err == nil && d.Core.Validate() != nil {
				t.Fatalf("%+v was accepted", d)
			}
		}
	})
}
