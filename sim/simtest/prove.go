package simtest

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
	"github.com/tourmaline-hdl/tourmaline/sim/formal"
)

// Prove fails the test unless the proof succeeds. It skips the test if a tool is missing.
func Prove(t testing.TB, design *hdl.Design, o formal.Options) {
	t.Helper()
	if err := prove(t, design, o); err != nil {
		t.Error(err)
	}
}

// Disprove fails the test unless a fault makes an assertion fail whose message contains the given text.
func Disprove(t testing.TB, design *hdl.Design, o formal.Options, fault formal.Fault, message string) {
	t.Helper()
	o.Plant, o.VCD = fault, filepath.Join(t.TempDir(), "fault.vcd")
	err := prove(t, design, o)
	var f *formal.Failure
	if !errors.As(err, &f) || f.Verdict == formal.Unreached || !strings.Contains(f.Message, message) {
		t.Errorf("with %q for %q, got %v, want a failure of %q", fault.New, fault.Old, err, message)
	}
}

func prove(t testing.TB, design *hdl.Design, o formal.Options) error {
	t.Helper()
	testenv.Tools(t, "yosys", "yosys-smtbmc", "z3")
	return formal.Prove(t.Context(), design, o)
}
