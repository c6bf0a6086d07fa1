package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
)

// parse is flags.Parse, but it reads -board as --board, where pflag alone sees -b -o -a -r -d.
// Unless interspersed, the flags end at the first argument.
func parse(flags *pflag.FlagSet, args []string, interspersed bool) error {
	args = slices.Clone(args)
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if len(args[i]) < 2 || args[i][0] != '-' {
			if interspersed {
				continue
			}
			break
		}
		word := strings.TrimPrefix(args[i][1:], "-")
		name, _, hasValue := strings.Cut(word, "=")
		flag := flags.Lookup(name)
		if flag != nil {
			args[i] = "--" + word
		} else if len(name) == 1 {
			flag = flags.ShorthandLookup(name)
		}
		if flag == nil {
			var names []string
			flags.VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
			return fmt.Errorf("unknown flag %q%s", args[i], suggest.Hint("--"+name, names))
		}
		if !hasValue && flag.NoOptDefVal == "" {
			i++ // the next word is this flag's value, even if it starts with a dash
		}
	}
	return flags.Parse(args)
}
