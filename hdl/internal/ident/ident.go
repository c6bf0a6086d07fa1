// Package ident makes legal, unique Verilog identifiers.
package ident

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Legal reports whether name has the form of a simple identifier. It may still be Reserved.
func Legal(name string) bool {
	return name != "" && !isDigit(rune(name[0])) && !strings.ContainsFunc(name, isForeign)
}

// Reserved reports whether name means something to Verilog, SystemVerilog or their tools.
func Reserved(name string) bool { return verilogWords[name] }

// ReservedAtTop also covers the C++ words that Verilator refuses as names of top-level ports.
func ReservedAtTop(name string) bool { return verilogWords[name] || cppWords[name] }

// Repair returns name if it is usable, and otherwise something like it that is.
func Repair(name string) string {
	if !Legal(name) || strings.Contains(name, "__") {
		// Verilator gives a double underscore a meaning of its own.
		name = strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == '_' || isForeign(r) }), "_")
		if !Legal(name) {
			name = "n" + name
		}
	}
	if ReservedAtTop(name) {
		return name + "_"
	}
	return name
}

// Snake turns a Go name such as nextCityID into next_city_id.
func Snake(name string) string {
	var out strings.Builder
	runes := []rune(name)
	for i, r := range runes {
		if i > 0 && unicode.IsUpper(r) {
			endsAcronym := i+1 < len(runes) && unicode.IsLower(runes[i+1])
			if !unicode.IsUpper(runes[i-1]) || endsAcronym {
				out.WriteByte('_')
			}
		}
		out.WriteRune(unicode.ToLower(r))
	}
	return out.String()
}

// Scope hands out names that differ from each other. The zero Scope is empty.
type Scope struct {
	FoldsCase bool // names that differ only in case are one, as those of files may be
	uses      map[string]int
}

func (s *Scope) key(name string) string {
	if s.FoldsCase {
		return strings.ToLower(name)
	}
	return name
}

// Has reports whether name is taken.
func (s *Scope) Has(name string) bool { return s.uses[s.key(name)] > 0 }

// Take marks name as taken, just as it is.
func (s *Scope) Take(name string) {
	if s.uses == nil {
		s.uses = map[string]int{}
	}
	s.uses[s.key(name)] = max(s.uses[s.key(name)], 1)
}

// Unique repairs and takes name, adding _2, _3 and so on when it repeats.
func (s *Scope) Unique(name string) string {
	base := Repair(name)
	name = base
	for s.Has(name) {
		s.uses[s.key(base)]++
		name = strings.TrimSuffix(base, "_") + "_" + strconv.Itoa(s.uses[s.key(base)])
	}
	s.Take(name)
	return name
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isForeign(r rune) bool {
	return !(r == '_' || isDigit(r) || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z')
}

// Quote returns text as a Verilog string literal.
func Quote(text string) string {
	var out strings.Builder
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || strings.IndexByte("\"\\`*", c) >= 0 {
			fmt.Fprintf(&out, `\%03o`, c)
		} else {
			out.WriteByte(c)
		}
	}
	return `"` + out.String() + `"`
}
