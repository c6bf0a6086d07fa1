package packet_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

var (
	closed = golden.Job{Cities: []golden.Point{{X: 1, Y: 2}}, Settings: golden.Settings{Seed: 7, Rounds: 3, Passes: 2}}
	path   = golden.Job{
		Cities: []golden.Point{{X: 3}, {X: 4}}, Anchors: &golden.Anchors{After: golden.Point{X: 5}},
		Path: &golden.Path{Fixed: []bool{false, true, true}, Settled: []bool{true, false}},
	}
)

func TestABatchIsLaidOutAsTheManualSays(t *testing.T) {
	want := []uint32{
		0x0002, 1, 7, 0x2_0003, 0x2_0001,
		0x3402, 3, 0, 0, 0, 5, 0x1_0002, 3, 4,
	}
	if got := packet.BatchRequest(closed, path); !slices.Equal(got, want) {
		t.Errorf("got %#x, want %#x", got, want)
	}
}

func TestAResponseMustAnswerItsJobs(t *testing.T) {
	counters := []uint32{1, 2, 3, 4, 5, 6, 30, 20}
	parse := func(words ...uint32) (packet.BatchResponse, error) {
		return packet.ParseBatchResponse(slices.Concat(words, counters), closed, path)
	}
	got, err := parse(0x100, 0x2_0001, 0x200, 1, 0)
	if err != nil || got.Cycles != 30 || got.Busy != 20 || got.Phases[packet.Unload] != 6 ||
		!slices.Equal(got.Answers[0].Tour, closed.Cities) || got.Answers[1].Tour[0] != path.Cities[1] {
		t.Errorf("got %+v, %v", got, err)
	}
	for reason, words := range map[string][]uint32{
		"only 8 words":     {},
		"a count of 2":     {0x200, 0x2_0001, 0x2_0001},
		"and 1 words":      {0x100, 0x2_0001, 0x200, 1},
		"names city 1":     {0x100, 0x2_0001, 0x200, 1, 1},
		"names city 2":     {0x100, 0x2_0001, 0x200, 0, 2},
		"1 words too many": {0x100, 0x2_0001, 0x200, 1, 0, 0},
	} {
		if _, err := parse(words...); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%#x: got %v, want an error about %q", words, err, reason)
		}
	}
}
