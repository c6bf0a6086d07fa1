package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// toyDatabase has the shape of Project X-Ray's, and invented bits.
var toyDatabase = map[string]string{
	"mapping/parts.yaml":   "toy-1:\n  device: toy\n",
	"mapping/devices.yaml": "\"toy\":\n  fabric: \"die\"\n",
	"die/tilegrid.json": `{
		"LOGIC_X0Y1": {"type": "LOGIC", "bits": {
			"CLB_IO_CLK": {"baseaddr": "0x100", "frames": 2, "offset": 2},
			"BLOCK_RAM": {"baseaddr": "0x800000", "frames": 1, "offset": 0}}},
		"HALF_X0Y2": {"type": "HALF", "bits": {"CLB_IO_CLK": {"baseaddr": "0x100", "frames": 2, "offset": 6,
			"alias": {"type": "LOGIC", "sites": {"A": "B"}, "start_offset": 1}}}},
		"LIOB33_X0Y3": {"type": "LIOB33", "sites": {"IOB_X0Y3": "", "IOB_X0Y4": ""},
			"bits": {"CLB_IO_CLK": {"baseaddr": "0x200", "frames": 1, "offset": 0}}},
		"HCLK_IOI3_X1Y9": {"type": "HCLK_IOI3", "bits": {"CLB_IO_CLK": {"baseaddr": "0x200", "frames": 1, "offset": 50}}}}`,
	"segbits_logic.db": "LOGIC.ON 01_33 !00_00\nLOGIC.OFF 00_00\nLOGIC.B.ON 00_35\n" +
		"LOGIC.INIT[00] 00_04\nLOGIC.INIT[01] 00_05\nLOGIC.INIT[02] 00_06\n",
	"segbits_logic.block_ram.db": "LOGIC.WORD[000] 00_07\n",
	"ppips_logic.db":             "LOGIC.WIRE.ALWAYS always\n",
	"segbits_liob33.db":          "LIOB33.IOB_Y0.STEPDOWN 00_01\nLIOB33.IOB_Y1.STEPDOWN 00_02\n",
	"segbits_hclk_ioi3.db":       "HCLK_IOI3.STEPDOWN 00_03\n",
	"toy-1/part.json":            `{"iobanks": {"14": "X1Y9"}}`,
	"toy-1/package_pins.csv":     "pin,bank,site,tile\nA1,14,IOB_X0Y3,LIOB33_X0Y3\n",
}

// assembleToy runs the program on some FASM. The file "bits" holds readback.
func assembleToy(t *testing.T, fasm, readback string, flags ...string) (string, error) {
	t.Helper()
	files := fstest.MapFS{"design.fasm": {Data: []byte(fasm)}, "bits": {Data: []byte(readback)}}
	for name, text := range toyDatabase {
		files[filepath.ToSlash(filepath.Join("db", name))] = &fstest.MapFile{Data: []byte(text)}
	}
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", files); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := run(append(append([]string{"--db-root", "db", "--part", "toy-1"}, flags...), "design.fasm"), &out)
	return out.String(), err
}

func TestFeaturesBecomeBits(t *testing.T) {
	for fasm, want := range map[string]string{ // frame/word=value, for each word that is not zero
		"# nothing\nLOGIC_X0Y1.WIRE.ALWAYS":          "",
		"\ufeffLOGIC_X0Y1.ON { a = \"b\" }\r\n":      "0x00000101/3=0x00000002",
		"LOGIC_X0Y1.INIT[2:0] = 3'b101":              "0x00000100/2=0x00000050",
		"LOGIC_X0Y1.INIT[2:1] = 'h2":                 "0x00000100/2=0x00000040",
		"LOGIC_X0Y1.INIT[1]\nLOGIC_X0Y1.OFF = 0":     "0x00000100/2=0x00000020",
		"LOGIC_X0Y1.WORD[0]\nLOGIC_X0Y1.WORD[0] = 1": "0x00800000/0=0x00000080",
		"HALF_X0Y2.A.ON":                             "0x00000100/6=0x00000008",
		"LIOB33_X0Y3.IOB_Y0.STEPDOWN":                "0x00000200/0=0x00000006 0x00000200/50=0x00000008",
	} {
		out, err := assembleToy(t, fasm, "")
		var got []string
		for line := range strings.Lines(out) {
			address, words, _ := strings.Cut(strings.TrimSpace(line), " ")
			for i, word := range strings.Split(words, ",") {
				if word != "0x00000000" {
					got = append(got, fmt.Sprintf("%s/%d=%s", address, i, word))
				}
			}
		}
		if err != nil || strings.Join(got, " ") != want || strings.Count(out, ",") != 4*(frameWords-1) {
			t.Errorf("%q: got %q, %v; want %q", fasm, got, err, want)
		}
	}
}

func TestBadFASMIsRefusedAndWritesNothing(t *testing.T) {
	for fasm, want := range map[string]string{
		"LOGIC_X0Y1.ON\nLOGIC_X0Y1.OFF":  "design.fasm:2: LOGIC_X0Y1.OFF conflicts",
		"LOGIC_X0Y1.OFF\nLOGIC_X0Y1.ON":  "conflicts",
		"LOGIC_X0Y1.NOVEL":               "knows no feature NOVEL",
		"LOGIC_X0Y1.NOVEL = 0":           "knows no feature NOVEL",
		"LOGIC_X0Y1.INIT[3]":             "knows no feature INIT[3]",
		"LOGIC_X9Y9.ON":                  "has no tile LOGIC_X9Y9",
		"LOGIC_X0Y1.INIT[1:0] = 4":       "does not fit",
		"LOGIC_X0Y1.INIT[2:0] = 2'b111":  "more than 2 bits",
		"LOGIC_X0Y1.INIT[2:0] = 3'b2":    "not a number",
		"L\x00O\x00G\x00I\x00C\x00.\x00": "is not FASM",
	} {
		if out, err := assembleToy(t, fasm, ""); out != "" || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %q", fasm, err, want)
		}
	}
	if _, err := assembleToy(t, "", "", "--part", "toy-2"); !strings.Contains(fmt.Sprint(err), "does not list toy-2") {
		t.Errorf("got %v", err)
	}
}

func TestComparingWithABitstream(t *testing.T) {
	for readback, want := range map[string]string{
		"bit_00000101_003_01\n": "sets the 1 bits",
		"":                      "the frames set bit_00000101_003_01, and the bitstream does not",
		"bit_00000101_003_01\nbit_00000101_008_09\n": "the bitstream sets bit_00000101_008_09",
		"rubbish": "is not a bit",
	} {
		if out, err := assembleToy(t, "LOGIC_X0Y1.ON", readback, "--compare", "bits"); !strings.Contains(fmt.Sprint(out, err), want) {
			t.Errorf("%q: got %q, %v; want %q", readback, out, err, want)
		}
	}
}
