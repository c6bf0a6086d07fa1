package manual

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

// carPark counts cars in and out, and has five places.
func carPark() *hdl.Module {
	m := hdl.NewModule("car_park")
	enters, leaves := m.Input("enters", hdl.Bit), m.Input("leaves", hdl.Bit)
	cars := m.RegInit("cars", hdl.U(3), 0)
	m.If(leaves, func() {
		m.Assume(cars.Any(), "no car leaves an empty park")
		cars.Set(cars.Minus(1))
	}).ElseIf(enters.And(cars.Below(5)), func() { cars.Set(cars.Plus(1)) })
	m.Assert(cars.Below(6), "there is a place for each car")
	m.Cover(cars.Is(5), "it fills")
	m.Output("cars", cars)
	return m
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example_failedCheck() {
	s := must(sim.New(must(hdl.Elaborate(carPark()))))
	defer s.Close()
	s.Set(must(s.Port("leaves")), 1)
	_, err := s.RunUntil(10)
	fmt.Println(withoutFolders(err))
	// Output: proofs_test.go:25: car_park: assumption failed at 5 ns: no car leaves an empty park
}

func TestProof(t *testing.T) {
	testenv.Tools(t, "yosys", "yosys-smtbmc", "z3")
	design, options := simtest.Elaborate(t, carPark()), formal.Options{Depth: 6, Induction: true}
	if err := formal.Prove(t.Context(), design, options); err != nil {
		t.Error(err)
	}

	options.Plant = formal.Fault{Old: "cars < 3'd5", New: "cars < 3'd6"}
	options.Depth, options.VCD = 7, filepath.Join(t.TempDir(), "overfull.vcd")
	var failure *formal.Failure
	if err := formal.Prove(t.Context(), design, options); !errors.As(err, &failure) || failure.Verdict != formal.Violated {
		t.Fatalf("the planted fault gave %v", err)
	}
	if waveform := string(must(os.ReadFile(failure.VCD))); !strings.Contains(waveform, "b110") {
		t.Errorf("the waveform has no sixth car:\n%s", waveform)
	}
}
