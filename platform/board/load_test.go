package board

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestBuiltInBoardsBearTheirFoldersNames(t *testing.T) {
	want := []string{"arty-a7-100", "arty-a7-200", "arty-a7-35", "ecpix-5", "icebreaker", "nexys-video", "ulx3s"}
	if diff := cmp.Diff(want, Names()); diff != "" {
		t.Error(diff)
	}
	for _, name := range Names() {
		if board, err := Load(strings.ToUpper(name)); err != nil || board.Name != name {
			t.Errorf("%s: got %q, %v", name, board.Name, err)
		}
	}
}

func TestMistypedName(t *testing.T) {
	for typed, want := range map[string]string{
		"arty-a7-20": `did you mean "arty-a7-200"`, "nexys": `did you mean "nexys-video"`,
		"zzz": "the boards are arty-a7-100,", "gone.toml": "gone.toml",
	} {
		if _, err := Load(typed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", typed, err, want)
		}
	}
}

func TestAFileOverridesPinsOfItsBase(t *testing.T) {
	dir := t.TempDir()
	text := "version = 1\nbase = 'nexys-video'\nname = 'mine'\n[pins]\nrx.site = 'A1'\nreset.site = ''\nleds = [{ site = 'B2' }]\n"
	if err := os.WriteFile(filepath.Join(dir, "board.toml"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	want, err := Load("nexys-video")
	if err != nil {
		t.Fatal(err)
	}
	want.Base, want.Name, want.Note, want.Bridge = "nexys-video", "mine", "", ""
	want.Pins.RX.Site, want.Pins.Reset.Site, want.Pins.LEDs = "A1", "", []Pin{{Site: "B2"}}
	for _, path := range []string{dir, filepath.Join(dir, "board.toml")} {
		got, err := Load(path)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%v\n%s", err, diff)
		}
	}
}

func TestBadDescriptions(t *testing.T) {
	const base = "version = 1\nbase = 'arty-a7-35'\n"
	for text, want := range map[string]string{
		"":                                "version = 1",
		"version = 2":                     "version = 1",
		"version = 1\nname = 'x'":         "part must be",
		"version = 1\nbase = 'arty-a7-3'": "did you mean",
		base + "core_mhz = ?":             "line 3",
		base + "core_mhz = nan":           "core clock",
		base + "cor_mhz = 50":             `unknown key "cor_mhz"`,
		base + "name = '../up'":           "name must be a word",
		base + "part = 'x; exec rm'":      "part must be a word",
		base + "loader = '$(shell x)'":    "loader must be a word",
		base + `note = "a\nexec rm"`:      "one line",
		base + "family = 'ice40'":         "like up5k-sg48",
		base + "family = 'ecp5'":          "like LFE5U-85F-6BG381C",
		base + "bridge = 'ch340'":         "bridge must be",
		base + "config_volts = 5":         "config_volts must be",
		base + "pins.rx.pull = 'left'":    "pins.rx may pull",
		"version = 1\nbase = 'ulx3s'\nopen_part = 'LFE5U-45F-6BG381C'": "the size and the package",
		base + "resources.bram = -1":                                   "resources must",
		base + "pins.rx.site = '[exec x]'":                             "pins.rx needs a site",
		base + "pins.rx.standard = 'A} {'":                             "pins.rx needs a standard",
		base + "pins.rx.site = 'E3'":                                   "both on E3",
		base + "pins.tx.active_low = true":                             "cannot be active_low",
		base + "pins.leds = [{},{},{},{},{}]":                          "pins.leds[0] needs a site",
		base + `note = 'a\'`:                                           "no backslash",
		base + `note = "a\u2028b"`:                                     "one line",
		base + "pins.buttons = [{ site = 'x' }]":                       "pins.buttons[0] needs a site",
		base + "connectors.'a]'.sites = ['A1']":                        "needs a name",
		base + "connectors.j1.sites = ['A1', '$x']":                    "connectors.j1.sites[1] needs a site",
		base + "pins.held.boot = {}":                                   "pins.held.boot needs a site",
		strings.Repeat("#", 1<<17):                                     "at most 65536 bytes",
	} {
		if _, err := Read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

func TestANoteMayHaveAnyPrintableText(t *testing.T) {
	const note = "100\u00a0MHz, Grüße, 基板\u3000A"
	if board, err := Read(strings.NewReader("version = 1\nbase = 'ulx3s'\nnote = '" + note + "'")); err != nil || board.Note != note {
		t.Errorf("got %q, %v", board.Note, err)
	}
}

// These were sound before the boards gained buttons, connectors, held pins and further LEDs.
func TestOlderDescriptionsMayUseWhatTheirBasesGained(t *testing.T) {
	for _, text := range []string{
		"base = 'arty-a7-35'\npins.rx.site = 'G13'\npins.tx.site = 'D9'",
		"base = 'arty-a7-35'\ntransport = 'ethernet'\npins.reset.site = 'D17'",
		"base = 'ulx3s'\npins.rx.site = 'L2'\npins.tx.site = 'H3'",
	} {
		if _, err := Read(strings.NewReader("version = 1\n" + text)); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
	other, err := Read(strings.NewReader("version = 1\nbase = 'ulx3s'\npart = 'LFE5U-25F-6BG256C'"))
	if err != nil || len(other.Pins.Held)+len(other.Pins.Buttons)+len(other.Connectors) > 0 {
		t.Errorf("another part inherits %+v, %v", other, err)
	}
}
