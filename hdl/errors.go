package hdl

import (
	"fmt"
	"path"
	"reflect"
	"regexp"
	"runtime"
	"strings"
)

// Error is one mistake in a design.
type Error struct {
	File    string // the Go call that made it
	Line    int
	Module  string // the path of instances from the top
	Message string
}

func (e Error) Error() string {
	return fmt.Sprintf("%s:%d: %s: %s", e.File, e.Line, e.Module, e.Message)
}

// Errors is what Elaborate returns for a design with mistakes.
type Errors []Error

func (list Errors) Error() string {
	const shown = 30
	var lines []string
	for _, e := range list[:min(len(list), shown)] {
		lines = append(lines, e.Error())
	}
	if len(list) > shown {
		lines = append(lines, fmt.Sprintf("and %d more", len(list)-shown))
	}
	return strings.Join(lines, "\n")
}

// Errorf records a mistake at the caller's line. Blocks use it to refuse parameters that cannot work.
func (m *Module) Errorf(format string, args ...any) {
	m.record(&mistake{here(), fmt.Sprintf(format, args...)})
}

// Refused is Errorf for a function that has no module. The mistake is recorded in the first that the result meets.
func Refused(format string, args ...any) Signal { return poison(nil, format, args...) }

// mistake is an Error whose line has not been looked up.
type mistake struct {
	at      *position
	message string
}

type moduleMistake struct {
	module *Module
	*mistake
}

func (m *Module) record(e *mistake) {
	if !m.tree.recorded[e] {
		m.tree.recorded[e] = true
		m.tree.mistakes = append(m.tree.mistakes, moduleMistake{m, e})
	}
}

// poison returns the result of a faulty call. Without a module, the mistake travels with the signal until it meets one.
func poison(m *Module, format string, args ...any) Signal {
	e := &mistake{here(), fmt.Sprintf(format, args...)}
	if m != nil {
		m.record(e)
	}
	return Signal{n: &node{kind: poisoned, typ: Bit, mistake: e}}
}

// describe resolves mistakes to lines. One that repeats, as in a loop or in each copy of a block, is given once.
func describe(mistakes []moduleMistake) Errors {
	var list Errors
	seen := map[Error]bool{}
	for _, m := range mistakes {
		e := Error{Message: m.message}
		e.File, e.Line = m.at.resolve()
		if !seen[e] {
			seen[e] = true
			e.Module = m.module.Path()
			list = append(list, e)
		}
	}
	return list
}

// position is a raw call stack. Taking one is cheap; finding its file and line is left until there is an error.
type position [16]uintptr

func here() *position {
	p := new(position)
	runtime.Callers(2, p[:])
	return p
}

// ownFunction matches the functions of this package and of the libraries below it, but not those of their tests.
// Package platform is one of those libraries, although it stands beside this one.
var ownFunction = regexp.MustCompile(
	`^` + regexp.QuoteMeta(path.Dir(reflect.TypeFor[Module]().PkgPath())) + `/(hdl(/[a-z]+)?|platform)\.`)

// resolve returns the first caller outside this package and its libraries.
func (p *position) resolve() (file string, line int) {
	frames := runtime.CallersFrames(p[:])
	for {
		frame, more := frames.Next()
		if !more || !ownFunction.MatchString(frame.Function) {
			return frame.File, frame.Line
		}
	}
}

func (p *position) String() string {
	file, line := p.resolve()
	return fmt.Sprintf("%s:%d", file, line)
}
