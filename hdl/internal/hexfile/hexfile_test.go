package hexfile

import (
	"fmt"
	"strings"
	"testing"
	"testing/iotest"
)

var cases = map[string]string{
	"1 A\nff":                          "[1 10 255]",
	"\ufeff1_0\r\n2\r\n":               "[16 2]",
	"\xff\xfe1\x00 \x002\x00":          "[1 2]",
	"// c\r1/* 2\n*/3// 4":             "[1 3]",
	"@2 5 @0 6":                        "[6 0 5]",
	"1\n\n0x2":                         `line 3: "0x2" is no hexadecimal number`,
	"1,2":                              "no hexadecimal number",
	"-1":                               "no hexadecimal number",
	"xx":                               "no hexadecimal number",
	":0100000000FF":                    "no hexadecimal number",
	"100":                              "does not fit in 8 bits",
	"1 2 3 4 5":                        "past the last of 4 words",
	"@ffffffffffffffffff 1":            "past the last of 4 words",
	"1 @0 2":                           "given twice",
	"1 /* 2":                           "not closed",
	"/*\n*/" + strings.Repeat("\n", 3): "[]",
}

func TestRead(t *testing.T) {
	for text, want := range cases {
		words, err := Read(iotest.OneByteReader(strings.NewReader(text)), 8, 4)
		if got := fmt.Sprint(words, err); !strings.Contains(got, want) || (err == nil) != (want[0] == '[') {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range cases {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		words, _ := Read(strings.NewReader(text), 8, 4)
		for i, word := range words {
			if i >= 4 || word.Sign() < 0 || word.BitLen() > 8 {
				t.Errorf("word %d is %v", i, word)
			}
		}
	})
}
