package plot

import (
	"image"
	"math"
	"slices"
	"strconv"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

const (
	labelSize = 220
	// Beyond these, few labels would have room, and they would hide the tour.
	mostNamed    = 100
	mostNumbered = 300
)

type label struct {
	text   string
	at     point // on the baseline
	endsAt bool  // the text lies to the left
	size   int
	colour string
}

var typeface = sync.OnceValue(func() *sfnt.Font {
	f, _ := sfnt.Parse(goregular.TTF) // it is built in
	return f
})

// textWidth leaves room for a viewer whose font is wider than the PNG's.
func textWidth(text string, size int) int {
	var buffer sfnt.Buffer
	width := 0.0
	for _, letter := range text {
		advance := fixed.I(size)
		if glyph, _ := typeface().GlyphIndex(&buffer, letter); glyph != 0 {
			advance, _ = typeface().GlyphAdvance(&buffer, glyph, advance, font.HintingNone)
		}
		width += float64(advance) / 64
	}
	return int(1.16 * width)
}

func shortened(name string) string {
	const most = 32
	if letters := []rune(name); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return name
}

// labeller finds each label a place that nothing has taken.
type labeller struct {
	*drawing
	taken []image.Rectangle
}

// labelStops gives each stop its number where there is room, and its name too where there is room for both.
func (d *drawing) labelStops() {
	if len(d.dots) > mostNumbered || d.dots == nil {
		return
	}
	l := &labeller{drawing: d}
	for _, city := range d.dots {
		l.take(circle(d.at[city].vector(), d.radius))
	}
	for _, s := range d.shapes {
		l.take(s.corners)
	}
	var numbers []label
	for i, r := range d.routes {
		hasNames := r.Instance.Names != nil && r.Instance.Program == nil && len(d.dots) <= mostNamed
		for stop, city := range r.Tour {
			number := label{text: strconv.Itoa(stop + 1), endsAt: true, size: labelSize, colour: ink}
			if len(d.keys) > 1 {
				number.colour = palette[d.colours[d.firsts[i]+city]]
			}
			name := label{size: labelSize, colour: "#555555"}
			width, at := textWidth(number.text, labelSize), d.at[d.firsts[i]+city]
			if hasNames {
				name.text = shortened(r.Instance.Names[city])
			}
			const gap = labelSize / 4
			corner, named := point{}, name.text != ""
			if named {
				corner, named = l.place(at, width+gap+textWidth(name.text, labelSize))
			}
			if numbered := named; !numbered {
				if corner, numbered = l.place(at, width); !numbered {
					continue
				}
			}
			number.at = point{corner.x + width, corner.y + labelSize*4/5}
			if numbers = append(numbers, number); named {
				name.at = point{number.at.x + gap, number.at.y}
				d.labels = append(d.labels, name)
			}
		}
	}
	d.labels = append(d.labels, numbers...)
}

func (l *labeller) take(corners []complex128) {
	var box image.Rectangle
	for _, c := range corners {
		box = box.Union(image.Rect(int(real(c)), int(imag(c)), int(real(c))+1, int(imag(c))+1))
	}
	l.taken = append(l.taken, box)
}

// place returns the top left corner of free room beside a city, where the fewest edges pass.
func (l *labeller) place(city point, width int) (corner point, found bool) {
	const height = labelSize
	var best image.Rectangle
	least := math.MaxInt
	for _, gap := range []int{int(l.radius) + 30, markRadius + 20} {
		left, right, above, below := city.x-gap-width, city.x+gap, city.y-gap-height, city.y+gap
		across, level := city.x-width/2, city.y-height/2
		for _, at := range []point{
			{right, level}, {left, level}, {across, above}, {across, below},
			{right - gap/2, above}, {left + gap/2, above}, {right - gap/2, below}, {left + gap/2, below},
		} {
			box := image.Rect(at.x, at.y, at.x+width, at.y+height)
			if least == 0 || !box.In(image.Rect(0, 0, l.size.x, l.size.y)) || slices.ContainsFunc(l.taken, box.Overlaps) {
				continue
			} else if edges := l.edgesThrough(box); edges < least {
				best, least = box, edges
			}
		}
	}
	if !best.Empty() {
		l.taken = append(l.taken, best.Inset(-40))
	}
	return point{best.Min.X, best.Min.Y}, !best.Empty()
}

func (l *labeller) edgesThrough(box image.Rectangle) (count int) {
	for _, path := range l.paths {
		for i := 1; i < len(path); i++ {
			a, b := l.at[path[i-1]], l.at[path[i]]
			if !image.Rect(a.x, a.y, b.x, b.y).Inset(-1).Overlaps(box) {
				continue
			}
			isLeft := func(x, y int) bool { return (b.x-a.x)*(y-a.y) < (b.y-a.y)*(x-a.x) }
			if isLeft(box.Min.X, box.Min.Y) != isLeft(box.Max.X, box.Max.Y) || isLeft(box.Min.X, box.Max.Y) != isLeft(box.Max.X, box.Min.Y) {
				count++
			}
		}
	}
	return count
}
