package cityfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
)

func TestAClaimedSizeAllocatesNothing(t *testing.T) {
	wantLittleMemory(t, 2<<20, func() { wantError(t, edit(": 3", ": 20000000"), Options{}, "but the file has 3") })
}

func wantLittleMemory(t *testing.T, most uint64, work func()) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > most {
		t.Errorf("allocated %d bytes", allocated)
	}
}

func TestTooManyCitiesAreRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.gz")
	if err := os.WriteFile(path, []byte(strings.Repeat(zipped(strings.Repeat("1 2\n", 1_000_000)), 21)), 0o666); err != nil {
		t.Fatal(err)
	}
	wantLittleMemory(t, 2<<20, func() {
		if _, err := ReadFile(path, Options{}); !errors.Is(err, reading.ErrTooManyCities) {
			t.Errorf("got %v", err)
		}
	})
}

func TestLimitsHoldAfterUnzipping(t *testing.T) {
	wantError(t, strings.Repeat(zipped(strings.Repeat("\n", 1<<20)), 64), Options{}, "limit of 64000000 lines")
	wantError(t, strings.Repeat(zipped(strings.Repeat("1", 1<<20)), 300), Options{}, "line 1 is past the limit")
}

// endless is a pipe that repeats a text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestAnEndlessPipeIsRefusedInLittleMemory(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	for _, c := range []struct{ start, repeated, want string }{
		{"x,y\n", "1,2\n", "20000000 cities"},
		{"x,y\n", "1,", "line 2 is past the limit of 1 MiB"},
		{"", "1,", "line 1 is past the limit of 16 MiB"},
		{"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n", "1 ", "51000000 distances"},
		{"EDGE_WEIGHT_TYPE: EUC_2D\nNAME: ", "a", "line 2 is past the limit of 1 MiB"},
		{"DIMENSION: 300\nEDGE_WEIGHT_SECTION\n", "1 ", "line 3 is past the limit of 3 MiB"},
		{"M48\nT1C1\n%\nT1\n", "X1Y1\n", "2000000 holes"},
	} {
		pipe := io.MultiReader(strings.NewReader(c.start), &endless{text: strings.Repeat(c.repeated, 1<<14)})
		wantLittleMemory(t, 128<<20, func() {
			if _, err := Read(pipe, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("%q: got %v, want %q", c.start, err, c.want)
			}
		})
	}
	if left, _ := os.ReadDir(os.Getenv("TMPDIR")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestDistancesThatNoCityNeedsAreNotKept(t *testing.T) {
	weights := "EDGE_WEIGHT_SECTION\n" + strings.Repeat(strings.Repeat("1 ", 1000)+"\n", 3)
	wantError(t, "DIMENSION: 5\n"+weights, Options{}, "line 4: the matrix has far more distances than DIMENSION 5")
	if _, notices := readNoting(t, edit("EOF", weights), Options{}); !strings.Contains(notices, "is ignored") {
		t.Errorf("notices %q", notices)
	}
}

func TestTooManyPositionsAreRefusedUnread(t *testing.T) {
	for start, position := range map[string]string{"<gpx>": `<wpt lat ="1"/>`, `{"coordinates":[`: `[ "-1",2],`} {
		text := start + strings.Repeat(position, 2_000_001)
		wantLittleMemory(t, 128<<20, func() { wantError(t, text, Options{}, "limit of 2000000 positions") })
	}
}

func TestALongPipeIsReadWhole(t *testing.T) {
	text := "1 2\n" + strings.Repeat(strings.Repeat(" ", 1<<19)+"\n", 40) + "3 4"
	for _, folder := range []string{t.TempDir(), filepath.Join(t.TempDir(), "missing")} {
		t.Setenv("TMPDIR", folder)
		if in := mustRead(t, text, Options{}); len(in.Cities) != 2 || in.Cities[1].Y != 4 {
			t.Errorf("with %s: %v", folder, in.Cities)
		}
	}
}
