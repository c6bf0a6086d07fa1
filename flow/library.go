package flow

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/boards"
	"github.com/tourmaline-hdl/tourmaline/hdl"
)

// Prefix begins the name of every module of a core that goes into another design, so that none clashes with that
// design's own, or with those of a second core.
type Prefix string

// DefaultPrefix leaves the name of the top as it is.
const DefaultPrefix Prefix = "tourmaline_"

var prefixPattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*_?$`)

// Validate reports why the prefix cannot begin a name in every tool.
func (p Prefix) Validate() error {
	const longest = 40
	if !prefixPattern.MatchString(string(p)) || len(p) > longest {
		return fmt.Errorf("a prefix is a letter and then letters, digits and single underscores, %d at most, not %q",
			longest, p)
	}
	return nil
}

func (p Prefix) rename(module string) string {
	return string(p) + strings.TrimPrefix(module, string(DefaultPrefix))
}

// Library returns the Verilog of hardware that was built for d and is to go into another design.
func Library(d boards.Design, design *hdl.Design, prefix Prefix) (*Project, error) {
	if err := prefix.Validate(); err != nil {
		return nil, err
	}
	return newProject(d, prefix.rename(design.Name()), design.RenamedVerilog(prefix.rename)), nil
}
