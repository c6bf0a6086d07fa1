package cityfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

func drawing(content string) string {
	return `<svg xmlns="http://www.w3.org/2000/svg" width="20cm" height="10cm" viewBox="0 0 200 100">` + content + `</svg>`
}

const dot = `<circle cx="30" cy="40" r="1"/>`

// The variants all show one dot, at (30, 40).
var drawingVariants = map[string]string{
	"plain":      drawing(dot),
	"fenced":     "```svg\n" + drawing(dot) + "\n```",
	"prolog":     "<?xml version='1.0'?>\r\n<!-- <gpx> -->\r\n<!DOCTYPE svg [<!ENTITY unused 'a'>]>\r\n" + drawing(dot),
	"prefixed":   `<s:svg xmlns:s="http://www.w3.org/2000/svg"><s:ellipse cx="3e1" cy=" 40px "/><own:circle/></s:svg>`,
	"units":      drawing(`<circle cx="22.5pt" cy="40%"/>`),
	"nested":     drawing(`<g transform="translate(10)"><a transform="scale(2,4)"><circle cx="10" cy="10"/></a></g>`),
	"in order":   drawing(`<circle cx="10" cy="5" transform="translate(10,30),scale(2)"/>`),
	"turned":     drawing(`<circle cx="40" cy="-30" transform="rotate(90)"/>`),
	"about":      drawing(`<circle cx="10" cy="20" transform="rotate(180 20 30)"/>`),
	"skewed":     drawing(`<circle cx="-10" cy="50" transform="skewX(45) skewY(45)"/>`),
	"matrix":     drawing(`<circle cx="4" cy="10" transform="matrix(0-.5 2 0 10 42)"/>`),
	"styled":     drawing(`<circle transform="scale(9)" style="fill:red; transform: translate(30px, 40px)"/>`),
	"used":       drawing(`<use xlink:href="#a" x="10" y="20" transform="scale(2)"/><defs><circle id="a" cx="5"/></defs>`),
	"symbol":     drawing(`<symbol id="a" viewBox="-1 -1 2 2"><circle/></symbol><use href="#a" x="20" y="35" width="20" height="10"/>`),
	"inner page": drawing(`<svg x="10" width="90" height="40" viewBox="0 0 1 1" preserveAspectRatio="xMinYMin"><circle cx=".5" cy="1"/></svg>`),
	"hidden":     drawing(`<g style="display:none"><path d="M0 0"/></g><g visibility="hidden"><circle/><g visibility="visible">` + dot + `</g></g>`),
	"by class":   drawing(dot + `<g class="a b"><line/></g><style><![CDATA[/* x */ .c, .b{fill:red;display:none;}]]></style>`),
	"unpainted":  drawing(`<clipPath><circle/></clipPath><marker><path/></marker><metadata><circle/></metadata>` + dot),
	"background": drawing(`<rect width="100%" height="100%"/><image href="a.png"/><text>May</text>` + dot),
}

func TestDrawingVariants(t *testing.T) {
	for name, text := range drawingVariants {
		if in := mustRead(t, text, Options{}); fmt.Sprint(in.Cities) != "[{30 40}]" {
			t.Errorf("%s: %v", name, in.Cities)
		}
	}
}

func TestADrawingsUnit(t *testing.T) {
	for page, want := range map[string]string{
		`width="8in" height="4in" viewBox="0 0 8 4"`:     "in",
		`width="8in" height="4in" viewBox="0 0 768 384"`: "each of which is 0.0104167 in",
		`width="9mm" height="4mm" viewBox="1,1,8,4"`:     "mm",
		`width="100%" viewBox="0 0 8 4"`:                 "",
		`width="8mm"`:                                    "px",
	} {
		in, notices := readNoting(t, "<svg "+page+">"+dot+"</svg>", Options{})
		if in.Unit != want && (in.Unit != "" || !strings.Contains(notices, want)) {
			t.Errorf("%s: %q, with notices %q", page, in.Unit, notices)
		}
	}
}

func TestDrawingRefusals(t *testing.T) {
	doubling := `<g id="0"/>`
	for i := range 40 {
		doubling += fmt.Sprintf(`<g id="%d"><use href="#%d"/><use href="#%[2]d"/></g>`, i+1, i)
	}
	for _, c := range [][2]string{
		{drawing(""), "no circles"},
		{drawing(dot + "\n<polyline/>"), "line 2: <polyline> is a stroke"},
		{drawing(dot + `<rect width="5" height="5"/>`), "<rect> is a stroke"},
		{drawing(`<circle cx="1,5"/>`), `cx of <circle>: "1,5" is not a length`},
		{drawing(`<circle cx="2em"/>`), "not a length"},
		{drawing(`<circle cx="1e300" transform="scale(1e300)"/>`), "past the limit"},
		{drawing(`<circle transform="rotate(1 2)"/>`), "the transform"},
		{drawing(`<circle transform="rotate(9)" transform-origin="center"/>`), `"transform-origin" is not read`},
		{drawing(`<style>g > circle {display: none}</style>`), "moves or hides"},
		{drawing(`<use href="other.svg#a"/>`), "not in this file"},
		{drawing(`<g id="a"><use href="#a"/></g>`), "calls for itself"},
		{drawing(doubling), "limit of 2000000 elements"},
		{drawing(strings.Repeat("<g>", 100)), "levels of nesting"},
		{drawing(dot)[:120], "breaks off"},
		{drawing(dot) + drawing(dot), "goes on after"},
		{`<!DOCTYPE svg [<!ENTITY a "1"><!ENTITY b "&a;&a;">]><svg><circle cx="&b;"/></svg>`, "never expanded"},
	} {
		wantError(t, c[0], Options{}, c[1])
	}
}

func FuzzSVG(f *testing.F) { fuzzBatch(f, Options{}, slices.Sorted(maps.Values(drawingVariants))...) }
