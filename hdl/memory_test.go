package hdl_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

type access[T any] struct{ Write, Address, Data T }

func TestMemoryAccessesAreDefinedInEverySimulator(t *testing.T) {
	m := hdl.NewModule("top")
	mem := m.Memory("ram", hdl.U(8), 5, hdl.LUTRAM).Init([]uint64{10, 11})
	shape := access[hdl.Signal]{hdl.Shape(hdl.Bit), hdl.Shape(mem.AddressType()), hdl.Shape(hdl.U(8))}
	first, second := hdl.InputLike(m, "a", shape), hdl.InputLike(m, "b", shape)
	m.Output("read", mem.ReadWrite("read", first.Address, first.Write, first.Data))
	m.If(second.Write, func() { mem.Write(hdl.True, second.Address, second.Data) })
	m.Output("held", mem.ReadWhen("held", second.Write, first.Address))
	m.Output("peeked", mem.Peek("peeked", first.Address))

	simtest.Each(t, m, func(t *testing.T, b *simtest.Bench) {
		for _, step := range []struct {
			what               string
			a, b               access[int]
			read, held, peeked int
		}{
			{"initial contents", access[int]{0, 1, 0}, access[int]{}, 11, 0, 11},
			{"a read during a write", access[int]{1, 0, 20}, access[int]{}, 10, 0, 20},
			{"a read during another port's write", access[int]{0, 0, 0}, access[int]{1, 0, 21}, 20, 20, 21},
			{"two writes to one word", access[int]{1, 2, 30}, access[int]{1, 2, 31}, 0, 0, 31},
			{"the loser of that, alone", access[int]{1, 2, 30}, access[int]{}, 31, 0, 30},
			{"an address past the given depth", access[int]{1, 7, 40}, access[int]{}, 0, 0, 40},
		} {
			simtest.Set(b, "a", step.a)
			simtest.Set(b, "b", step.b)
			b.Step(1)
			if got, want := [3]int{b.Get("read"), b.Get("held"), b.Get("peeked")}, [3]int{step.read, step.held, step.peeked}; got != want {
				t.Errorf("%s: read, held and peeked are %v, want %v", step.what, got, want)
			}
		}
	})
}

func TestMasksTransparencyAndExactDepths(t *testing.T) {
	file := filepath.Join(t.TempDir(), "words.bin")
	if err := os.WriteFile(file, []byte{0x11, 0x22, 0x33}, 0o666); err != nil {
		t.Fatal(err)
	}
	m := hdl.NewModule("top")
	mem := m.Memory("ram", hdl.U(16), 3, hdl.BlockRAM).Exact().InitFile(file)
	shape := access[hdl.Signal]{hdl.Shape(hdl.U(2)), hdl.Shape(mem.AddressType()), hdl.Shape(hdl.U(16))}
	first, second := hdl.InputLike(m, "a", shape), hdl.InputLike(m, "b", shape)
	m.Output("fresh", mem.ReadTransparent("fresh", hdl.True, first.Address))
	m.Output("stale", mem.Read("stale", first.Address))
	mem.Write(first.Write.Any(), first.Address, first.Data)
	mem.WriteMasked(second.Write, second.Address, second.Data)
	b := simtest.New(t, m)
	for _, step := range []struct {
		what         string
		a, b         access[int]
		stale, fresh int
	}{
		{"the file's bytes", access[int]{0, 0, 0}, access[int]{}, 0x2211, 0x2211},
		{"one lane", access[int]{0, 1, 0}, access[int]{2, 1, 0xaabb}, 0x0033, 0xaa33},
		{"a later port wins its lanes alone", access[int]{1, 1, 0x1234}, access[int]{1, 1, 0xccdd}, 0xaa33, 0x12dd},
		{"what that stored", access[int]{0, 1, 0}, access[int]{}, 0x12dd, 0x12dd},
		{"a write past the end", access[int]{1, 3, 0xffff}, access[int]{}, 0, 0},
		{"what that stored", access[int]{0, 3, 0}, access[int]{}, 0, 0},
	} {
		simtest.Set(b, "a", step.a)
		simtest.Set(b, "b", step.b)
		if b.Step(1); b.Get("stale") != step.stale || b.Get("fresh") != step.fresh {
			t.Errorf("%s: got %#x and %#x", step.what, b.Get("stale"), b.Get("fresh"))
		}
	}
}
