package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/sim/simtest"
)

func read(t *testing.T, paths ...string) string {
	var all []byte
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, content...)
	}
	return string(all)
}

func withoutIndentation(text string) string {
	return regexp.MustCompile(`(?m)^[ \t]+`).ReplaceAllString(text, "")
}

// Each listing of the tutorial must be a part of this program, of its output or of its Verilog.
func TestTheTutorialIsTrue(t *testing.T) {
	design := simtest.Elaborate(t, meter(runLength))
	var output, verilog strings.Builder
	if err := simulate(&output, design, ""); err != nil {
		t.Fatal(err)
	}
	printVerilog(&verilog, design)

	tutorial := read(t, "../../docs/tutorial.md")
	for language, truth := range map[string]string{
		"go":   read(t, "meter.go", "main.go", "meter_test.go", "board.go"),
		"text": output.String(), "verilog": verilog.String(),
	} {
		listings := regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(tutorial, -1)
		if len(listings) == 0 {
			t.Errorf("the tutorial has no %s listing", language)
		}
		for _, listing := range listings {
			if !strings.Contains(withoutIndentation(truth), withoutIndentation(listing[1])) {
				t.Errorf("this %s listing is out of date:\n%s", language, listing[1])
			}
		}
	}
}
