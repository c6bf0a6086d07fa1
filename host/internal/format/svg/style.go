package svg

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// style is the properties that move or hide an element.
type style struct {
	display, visibility, transform string
	unread                         string // a property that would move it in a way that is not followed
}

// set takes declarations such as "fill: none; display: none".
func (s *style) set(declarations string) {
	for declaration := range strings.SplitSeq(declarations, ";") {
		name, value, _ := strings.Cut(declaration, ":")
		value = strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(value), "!important"))
		switch name = strings.ToLower(strings.TrimSpace(name)); name {
		case "display":
			s.display = value
		case "visibility":
			s.visibility = value
		case "transform":
			s.transform = value
		case "transform-origin", "transform-box", "translate", "rotate", "scale", "cx", "cy":
			if value != "" && strings.Trim(value, "0px ") != "" {
				s.unread = name
			}
		}
	}
}

// sheet holds the rules of <style> elements that set any of those, by their selectors.
type sheet map[string]rule

type rule struct {
	style
	order int
}

var (
	cssComment     = regexp.MustCompile(`(?s)/\*.*?\*/`)
	simpleSelector = regexp.MustCompile(`^([.#]?[\w-]+|\*)$`)
)

func (s *sheet) add(css string) error {
	if *s == nil {
		*s = make(sheet)
	}
	for text := range strings.SplitSeq(cssComment.ReplaceAllString(css, ""), "}") {
		selectors, declarations, _ := strings.Cut(text, "{")
		var own style
		if own.set(declarations[strings.LastIndex(declarations, "{")+1:]); own == (style{}) {
			continue
		}
		for selector := range strings.SplitSeq(selectors, ",") {
			if selector = strings.TrimSpace(selector); simpleSelector.MatchString(selector) {
				(*s)[selector] = rule{(*s)[selector].under(own), len(*s)}
			} else if !strings.Contains(selector, ":hover") {
				return fmt.Errorf("the rule for %s moves or hides elements, and is not read: save the drawing with plain attributes",
					lines.Quote(selector))
			}
		}
	}
	return nil
}

// under returns the style with another laid over it.
func (s style) under(top style) style {
	return style{
		cmp.Or(top.display, s.display), cmp.Or(top.visibility, s.visibility),
		cmp.Or(top.transform, s.transform), cmp.Or(top.unread, s.unread),
	}
}

// styleOf lays the sheet over an element's attributes, and its own style over both.
func (s sheet) styleOf(e *element) style {
	own := style{display: e.get("display"), visibility: e.get("visibility"), transform: e.get("transform")}
	if origin := e.get("transform-origin"); origin != "" {
		own.set("transform-origin:" + origin)
	}
	if len(s) > 0 {
		rules := []rule{s["*"], s[e.kind]}
		for class := range strings.FieldsSeq(e.get("class")) {
			rules = append(rules, s["."+class])
		}
		slices.SortFunc(rules[2:], func(a, b rule) int { return a.order - b.order })
		for _, r := range append(rules, s["#"+e.get("id")]) {
			own = own.under(r.style)
		}
	}
	if own.set(e.get("style")); own.transform == "" && strings.HasPrefix(own.unread, "transform-") {
		own.unread = "" // there is nothing to turn about it
	}
	return own
}
