package tourmaline_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
)

const module = "github.com/tourmaline-hdl/tourmaline"

// rows is the map of docs/architecture.md, from the top. A folder imports only from itself and the rows below it.
// A subfolder belongs to its parent unless it is listed.
var rows = [][]string{
	{"gen", "cmd", "examples"},
	{"internal/cli"},
	{"."},
	{"host"},
	{"flow"},
	{"constraints"},
	{"blocks"},
	{"boards", "internal/degenerate"},
	{"protocol", "sim", "platform"},
	{"internal/fpga"},
	{"hdl", "golden"},
	{"internal"},
}

// general folders know nothing of travelling salesmen, so they import only one another.
var general = []string{"hdl", "sim", "platform", "examples", "internal", "internal/fpga"}

// drivers reach a board with nothing of the generator.
var (
	drivers   = []string{"host/link", "host/udp", "host/device", "host/internal/remote"}
	generator = []string{"flow", "constraints", "blocks", "boards", "sim", "hdl"}
)

// moved packages hold only aliases for other people's programs.
var moved = []string{"host/frame", "host/packet"}

// generalBlocks know nothing of them either, so an example may use them.
var generalBlocks = []string{"blocks/uart"}

// place returns the listed folder that holds a package, and its row.
func place(pkg string) (folder string, row int, ok bool) {
	for folder = pkg; ; folder = path.Dir(folder) {
		if row = slices.IndexFunc(rows, func(r []string) bool { return slices.Contains(r, folder) }); row >= 0 {
			return folder, row, folder != "." || pkg == "."
		}
	}
}

// fault says what is wrong with an import, if anything. Tests may look upward, for rigs and inputs.
func fault(from, to string, inTest bool) string {
	fromFolder, fromRow, fromPlaced := place(from)
	toFolder, toRow, toPlaced := place(to)
	switch {
	case !fromPlaced || !toPlaced:
		return "one of them has no place in the layout"
	case slices.Contains(moved, to):
		return "that package is deprecated"
	case slices.Contains(general, fromFolder) && !slices.Contains(general, toFolder) &&
		!slices.Contains(generalBlocks, to):
		return fromFolder + " must know nothing of tours"
	case !inTest && slices.Contains(drivers, from) && slices.Contains(generator, toFolder):
		return "a link driver must not import the generator"
	case !inTest && fromFolder != toFolder && toRow <= fromRow:
		return "imports must run downward"
	}
	return ""
}

func layoutFaults(t *testing.T, tree fs.FS) (faults []string, imports int) {
	check(t, fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") {
			if err == nil && entry.IsDir() && (name == "build" || entry.Name() == "testdata" || name != "." && name[0] == '.') {
				return fs.SkipDir
			}
			return err
		}
		text, err := fs.ReadFile(tree, name)
		check(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		check(t, err)
		for _, spec := range file.Imports {
			target, err := strconv.Unquote(spec.Path.Value)
			check(t, err)
			if target, ours := strings.CutPrefix(target+"/", module+"/"); ours {
				imports++
				if why := fault(path.Dir(name), path.Clean(target), strings.HasSuffix(name, "_test.go")); why != "" {
					faults = append(faults, fmt.Sprintf("%s imports %s: %s", name, path.Clean(target), why))
				}
			}
		}
		return nil
	}))
	return faults, imports
}

func TestImportsKeepToTheLayout(t *testing.T) {
	faults, imports := layoutFaults(t, os.DirFS("."))
	if len(faults) > 0 || imports == 0 {
		t.Errorf("of %d imports:\n%s", imports, strings.Join(faults, "\n"))
	}
}

func TestTheLayoutCheckCatchesEachFault(t *testing.T) {
	for _, c := range []struct{ file, target, want string }{
		{"blocks/core/a.go", "/host/device", "downward"},
		{"boards/a.go", "/blocks/pool", "downward"},
		{"host/solver/a.go", "", "downward"},
		{"golden/a.go", "/hdl", "downward"},
		{"flow/a.go", "/internal/cli", "downward"},
		{"sim/a_test.go", "/golden", "nothing of tours"},
		{"gen/a_test.go", "/host/packet", "deprecated"},
		{"host/udp/a.go", "/blocks/core", "link driver"},
		{"novel/a.go", "/hdl", "no place"},
	} {
		faults, _ := layoutFaults(t, fstest.MapFS{c.file: {Data: fmt.Appendf(nil, "package a\nimport %q", module+c.target)}})
		if len(faults) != 1 || !strings.Contains(faults[0], c.want) {
			t.Errorf("%+v: got %q", c, faults)
		}
	}
}

func TestTheManualMapsEveryFolder(t *testing.T) {
	manual := read(t, "docs", "architecture.md")
	for _, folder := range slices.Concat(rows...) {
		if top, _, _ := strings.Cut(folder, "/"); top != "." && !strings.Contains(manual, "](../"+top) {
			t.Errorf("docs/architecture.md does not link to %s", top)
		}
	}
}
