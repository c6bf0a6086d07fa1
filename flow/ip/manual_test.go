package ip_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/flow"
	"github.com/tourmaline-hdl/tourmaline/flow/ip/internal/shell"
	"github.com/tourmaline-hdl/tourmaline/internal/testenv"
)

func TestTheManualIsTrue(t *testing.T) {
	manual, err := os.ReadFile("../../docs/ip.md")
	check(t, err)
	_, layout, err := shell.Design(tiny)
	check(t, err)
	var listed []string
	for _, row := range regexp.MustCompile(`(?m)^\| (0x\w+) \| (.*?) \|`).FindAllStringSubmatch(string(manual), -1) {
		names := strings.Split(strings.ReplaceAll(row[2], "`", ""), ", ")
		if offset := fmt.Sprintf("0x%02x", layout.Offset(names[0])); offset != row[1] {
			t.Errorf("%s is at %s, not %s", names[0], offset, row[1])
		}
		listed = append(listed, names...)
	}
	if len(listed) != len(layout.Registers) {
		t.Errorf("of %d registers, it lists %q", len(layout.Registers), listed)
	}

	testenv.Tools(t, "gcc")
	p, listing := write(t, tiny, flow.DefaultPrefix), regexp.MustCompile("(?s)```c\n(.*?)```").FindSubmatch(manual)
	check(t, os.WriteFile(filepath.Join(p.dir, "first.c"), listing[1], 0o666))
	p.must(t, "gcc -std=c99 -Wall -Werror -fsyntax-only first.c")
}
