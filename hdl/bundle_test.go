package hdl_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/tourmaline-hdl/tourmaline/hdl"
	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

type point struct{ X, Y hdl.Signal }

type figure struct {
	point
	NextID  hdl.Signal
	corners []point
	note    string
}

func figureShape() figure {
	p := point{hdl.Shape(hdl.S(4)), hdl.Shape(hdl.U(4))}
	return figure{p, hdl.Shape(hdl.Bit), []point{p}, "kept"}
}

func TestBundlesNameTheirFields(t *testing.T) {
	shape := figureShape()
	f := hdl.InputLike(hdl.NewModule("top"), "f", shape)
	var got []string
	for _, field := range hdl.Fields(f) {
		got = append(got, fmt.Sprint(field.Suffix, " ", field.Signal.Type()))
	}
	if diff := cmp.Diff([]string{"_x S(4)", "_y U(4)", "_next_id U(1)", "_corners_0_x S(4)", "_corners_0_y U(4)"}, got); diff != "" {
		t.Error(diff)
	}
	if f.note != "kept" || shape.corners[0].X.Module() != nil {
		t.Error("a copy of a bundle must keep its other fields and leave the original's slices alone")
	}
}

func TestPackPutsTheFirstFieldLowest(t *testing.T) {
	m := hdl.NewModule("top")
	f := hdl.Unpack(figureShape(), m.Input("bits", hdl.U(hdl.WidthOf(figureShape()))))
	hdl.Output(m, "f", f)
	f.NextID = f.NextID.Not()
	m.Output("repacked", hdl.Pack(f))
	b := simtest.New(t, m)
	b.Set("bits", 0b0100_0011_1_0010_1111)
	for name, want := range map[string]int{"f_x": -1, "f_y": 2, "f_next_id": 1, "f_corners_0_y": 4, "repacked": 0b0100_0011_0_0010_1111} {
		b.Expect(name, want)
	}
}

func TestAConstantChoosesAmongGoValues(t *testing.T) {
	got := [...]int{
		hdl.Mux(hdl.True, 3, 5), hdl.Mux(hdl.True.Not(), 3, 5),
		hdl.Select(hdl.Const(hdl.U(2), 1), 3, 5, 7), hdl.Select(hdl.Ones(hdl.U(70)), 3, 5, 7),
	}
	if want := [...]int{3, 5, 5, 7}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
