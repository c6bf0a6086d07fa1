package manual

import (
	"fmt"
	"log"
	"os"
	"path"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// withoutFolders keeps what an example prints the same wherever the repository is.
func withoutFolders(v any) string {
	_, file, _, _ := runtime.Caller(0)
	return strings.ReplaceAll(fmt.Sprint(v), path.Dir(file)+"/", "")
}

func printWarnings(m *hdl.Module) {
	design, err := hdl.Elaborate(m)
	if err != nil {
		log.Fatal(err)
	}
	for _, w := range design.Warnings() {
		fmt.Println(withoutFolders(w))
	}
}

func unindented(t *testing.T, file string) string {
	content, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`(?m)^[ \t]+`).ReplaceAllString(string(content), "")
}

func TestEveryListingRuns(t *testing.T) {
	for page, file := range map[string]string{
		"hdl.md": "hdl_test.go", "hdl-clocks.md": "clocks_test.go",
		"hdl-buses.md": "buses_test.go", "hdl-proofs.md": "proofs_test.go",
	} {
		listings := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(unindented(t, "../../docs/"+page), -1)
		if len(listings) == 0 {
			t.Errorf("%s has no listing", page)
		}
		for _, listing := range listings {
			if !strings.Contains(unindented(t, file), listing[1]) {
				t.Errorf("this listing of %s is not in %s:\n%s", page, file, listing[1])
			}
		}
	}
}
