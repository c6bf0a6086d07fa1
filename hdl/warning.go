package hdl

import "fmt"

// Hazard is a kind of likely mistake. Hazards combine with |.
type Hazard uint8

// The hazards.
const (
	Crossing         Hazard = 1 << iota // a signal passes between clocks without a synchroniser
	PartialBundle                       // part of a bundle is left out of what is done to it
	DroppedCondition                    // an open If has no effect on what is made inside it
	DeadStatement                       // a statement can never take effect
	LostTrack                           // a pipeline mistakes the stage of a signal, or a state machine may not be in one state
	NameClash                           // one name stands for two things
)

var hazardNames = map[Hazard]string{
	Crossing: "Crossing", PartialBundle: "PartialBundle", DroppedCondition: "DroppedCondition",
	DeadStatement: "DeadStatement", LostTrack: "LostTrack", NameClash: "NameClash",
}

// String returns the name of a single hazard's constant.
func (h Hazard) String() string { return hazardNames[h] }

// Warning is something that makes legal hardware, but probably not the hardware that was meant.
type Warning struct {
	File    string // the Go call that earned it
	Line    int
	Module  string // the path of instances from the top
	Message string
	Hazard  Hazard
}

func (w Warning) String() string {
	return fmt.Sprintf("%s:%d: %s: %s (hdl.%v)", w.File, w.Line, w.Module, w.Message, w.Hazard)
}

// Allow runs body at once, and says that the given hazards are meant in all that it declares and sets, in any module.
func (m *Module) Allow(hazards Hazard, body func()) {
	outer := m.tree.allowed
	m.tree.allowed |= hazards
	body()
	m.tree.allowed = outer
}

// site is where the user made something, and what was allowed there.
type site struct {
	at      *position
	allowed Hazard
}

func (m *Module) site() site { return site{here(), m.tree.allowed} }

// warnings are kept in the order in which they were found.
type warnings []warning

type warning struct {
	moduleMistake
	hazard Hazard
}

func (list *warnings) add(m *Module, s site, h Hazard, format string, args ...any) {
	if s.allowed&h == 0 {
		*list = append(*list, warning{moduleMistake{m, &mistake{s.at, fmt.Sprintf(format, args...)}}, h})
	}
}

// warnf records a warning at the caller's line. Constants have a nil module, and earn none.
func (m *Module) warnf(h Hazard, format string, args ...any) {
	if m != nil {
		m.tree.warnings.add(m, m.site(), h, format, args...)
	}
}

// describe resolves warnings to lines, and gives one of each hazard for a line.
func (list warnings) describe() []Warning {
	var described []Warning
	seen := map[Warning]bool{}
	for _, found := range list {
		w := Warning{Hazard: found.hazard}
		w.File, w.Line = found.at.resolve()
		if !seen[w] {
			seen[w] = true
			w.Module, w.Message = found.module.Path(), found.message
			described = append(described, w)
		}
	}
	return described
}
