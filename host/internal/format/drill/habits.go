package drill

import (
	"regexp"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// habits are what a file's coordinates show of a notation that it may not state. Zero shows nothing, and is left out.
type habits struct {
	hasPoints         bool // so a number without one is whole, unless the digits are stated
	shortest, longest int  // in digits, of those without a point
	significant       int  // the most digits after any leading zeros
	leading, trailing int  // the digits of the shortest number that starts, and that ends, with a zero; 0 for none
}

var hasCoordinates = regexp.MustCompile(`^(R\d+|G0?[0-3]|T\d[^XY]*)[XY]`)

// observe reads a surveyed file through. The reading proper reports its errors.
func observe(file *lines.File) (h habits) {
	text := file.Lines(func(string) {})
	for line, ok := text.Next(); ok; line, ok = text.Next() {
		code := codeOf(line.Text)
		if code == "" || code[0] != 'X' && code[0] != 'Y' && !hasCoordinates.MatchString(code) {
			continue
		}
		for axis := strings.IndexAny(code, "XY"); axis >= 0; axis = strings.IndexAny(code, "XY") {
			code = strings.TrimLeft(code[axis+1:], "+-")
			h.add(code[:len(code)-len(strings.TrimLeft(code, "0123456789."))])
		}
	}
	return h
}

func (h *habits) add(number string) {
	significant := len(strings.TrimLeft(number, "0"))
	if strings.Contains(number, ".") {
		h.hasPoints = true
		return
	} else if significant == 0 {
		return
	}
	lower := func(least *int) {
		if *least == 0 || len(number) < *least {
			*least = len(number)
		}
	}
	lower(&h.shortest)
	h.longest, h.significant = max(h.longest, len(number)), max(h.significant, significant)
	if number[0] == '0' {
		lower(&h.leading)
	}
	if number[len(number)-1] == '0' {
		lower(&h.trailing)
	}
}

// isPadded reports whether every number is written in full.
func (h habits) isPadded() bool { return h.shortest == h.longest && h.leading > 0 }

// suggestLeftAligned goes by the numbers that were shortened, since they keep the zeros of the side that counts.
func (h habits) suggestLeftAligned() bool {
	return h.leading > 0 && (h.trailing == 0 || h.leading <= h.trailing)
}

// showAlignment reports whether the numbers leave no doubt of which zeros are left off: only one kind is ever written.
func (h habits) showAlignment() bool { return h.leading == 0 || h.trailing == 0 }
