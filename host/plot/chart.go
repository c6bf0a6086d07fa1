package plot

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tokens"
)

// Chart is curves over a logarithmic x axis and a linear y axis.
type Chart struct {
	Title, XLabel, YLabel string
	Curves                []Curve
}

// Curve is a named row of marks, which are joined in order.
type Curve struct {
	Name  string
	Marks []Mark
}

// Mark is a point of a curve. X is positive.
type Mark struct {
	X, Y  float64
	Label string
}

// The picture's size, and the part of it inside the axes.
const (
	chartWidth, chartHeight = 720, 440
	chartLeft, chartRight   = 70, 690
	chartTop, chartBottom   = 50, 385
)

// axis maps the range between its first and last ticks to pixels.
type axis struct {
	ticks    []float64
	from, to float64
	warp     func(float64) float64
}

func (a axis) at(value float64) float64 {
	first, last := a.warp(a.ticks[0]), a.warp(a.ticks[len(a.ticks)-1])
	return a.from + (a.to-a.from)*(a.warp(value)-first)/(last-first)
}

// roundNumber returns the nth of ... 0.5, 1, 2, 5, 10 ..., of which 1 is the zeroth.
func roundNumber(n int) float64 {
	decade := int(math.Floor(float64(n) / 3))
	return [...]float64{1, 2, 5}[n-3*decade] * math.Pow10(decade)
}

// roundBelow returns the number of the greatest round number that is at most the value.
func roundBelow(value float64) int {
	n := 3*int(math.Floor(math.Log10(value))) + 3
	for roundNumber(n) > value {
		n--
	}
	return n
}

func (c Chart) axes() (x, y axis, err error) {
	const largest = 1e15
	least, most := Mark{X: largest, Y: largest}, Mark{Y: -largest}
	for _, curve := range c.Curves {
		for _, m := range curve.Marks {
			if !(m.X > 1/largest && m.X < largest && math.Abs(m.Y) < largest) {
				return x, y, fmt.Errorf("%s: the point (%g, %g) has no place on the chart", curve.Name, m.X, m.Y)
			}
			least, most = Mark{X: min(least.X, m.X), Y: min(least.Y, m.Y)}, Mark{X: max(most.X, m.X), Y: max(most.Y, m.Y)}
		}
	}
	if most.X == 0 {
		return x, y, errors.New("the chart has no points")
	}
	x = axis{from: chartLeft, to: chartRight, warp: math.Log}
	for n := roundBelow(least.X); n <= roundBelow(most.X)+1; n++ {
		x.ticks = append(x.ticks, roundNumber(n))
	}
	y = axis{from: chartBottom, to: chartTop, warp: func(v float64) float64 { return v }}
	step := roundNumber(roundBelow(max(most.Y-least.Y, math.Abs(most.Y)/1000, 1/largest) / 4))
	for n := math.Floor(least.Y / step); n <= math.Floor(most.Y/step)+1; n++ {
		y.ticks = append(y.ticks, n*step)
	}
	return x, y, nil
}

// SVG draws the chart.
func (c Chart) SVG(w io.Writer) error {
	x, y, err := c.axes()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	text := func(x, y float64, anchor, style, words string) {
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f" text-anchor="%s" %s>%s</text>`+"\n", x, y, anchor, style, tokens.Escape(words))
	}
	const grey = `fill="#444"`
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13">`+"\n", chartWidth, chartHeight)
	fmt.Fprintf(out, `<title>%s</title>`+"\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", tokens.Escape(c.Title))
	text(chartLeft, chartTop-24, "start", `font-size="15"`, c.Title)
	text((chartLeft+chartRight)/2, chartBottom+42, "middle", grey, c.XLabel)
	text(-(chartTop+chartBottom)/2, 18, "middle", grey+` transform="rotate(-90)"`, c.YLabel)
	for _, tick := range x.ticks {
		fmt.Fprintf(out, `<path d="M%.1f %dV%d" stroke="#ddd"/>`+"\n", x.at(tick), chartTop, chartBottom)
		text(x.at(tick), chartBottom+18, "middle", grey, fmt.Sprintf("%.6g", tick))
	}
	for _, tick := range y.ticks {
		fmt.Fprintf(out, `<path d="M%d %.1fH%d" stroke="#ddd"/>`+"\n", chartLeft, y.at(tick), chartRight)
		text(chartLeft-8, y.at(tick)+4, "end", grey, fmt.Sprintf("%.6g", tick))
	}
	for i, curve := range c.Curves {
		colour, corners := palette[i%len(palette)], []string(nil)
		fill := fmt.Sprintf(`fill="%s"`, colour)
		for _, m := range curve.Marks {
			corners = append(corners, fmt.Sprintf("%.1f,%.1f", x.at(m.X), y.at(m.Y)))
			fmt.Fprintf(out, `<circle cx="%.1f" cy="%.1f" r="4" %s/>`+"\n", x.at(m.X), y.at(m.Y), fill)
			text(x.at(m.X)+7, y.at(m.Y)-7, "start", fill, m.Label)
		}
		fmt.Fprintf(out, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", strings.Join(corners, " "), colour)
		text(chartRight-10, float64(chartTop+20*(i+1)), "end", fill+` font-weight="bold"`, curve.Name)
	}
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}
