package plot

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
)

// dotsPerUnit makes a PNG 2,000 pixels wide at most.
const dotsPerUnit = 2000.0 / extent

// PNG draws what [SVG] does, in pixels. Its font has Latin, Greek and Cyrillic letters.
func PNG(w io.Writer, in *instance.Instance, tour instance.Tour, clusters [][]int) error {
	d, err := newDrawing(in, tour, clusters)
	if err != nil {
		return err
	}
	canvas := image.NewRGBA(image.Rect(0, 0, int(float64(d.size.x)*dotsPerUnit), int(float64(d.size.y)*dotsPerUnit)))
	for i := range canvas.Pix {
		canvas.Pix[i] = 0xff // white
	}
	shapes := pen{new(vector.Rasterizer)}
	for colour, hex := range palette[:min(max(len(clusters), 1), len(palette))] {
		shapes.Reset(canvas.Rect.Dx(), canvas.Rect.Dy())
		shapes.trace(d, uint8(colour))
		shapes.Draw(canvas, canvas.Rect, paint(hex), image.Point{})
	}
	if err := write(canvas, labelSize, "#000000", d.labels...); err != nil {
		return err
	}
	if err := write(canvas, captionSize, "#444444", d.caption); err != nil {
		return err
	}
	return png.Encode(w, canvas)
}

func paint(hex string) image.Image {
	rgb, _ := strconv.ParseUint(hex[1:], 16, 32) // the colours are constants
	return image.NewUniform(color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff})
}

// pen outlines shapes. They all wind the same way, so that they add up where they overlap.
type pen struct{ *vector.Rasterizer }

func (p pen) trace(d *drawing, colour uint8) {
	at := func(city int) complex128 { return complex(float64(d.at[city].x), float64(d.at[city].y)) }
	for _, path := range d.paths {
		for i := 1; i < len(path); i++ {
			if from, to := at(path[i-1]), at(path[i]); d.colours[path[i-1]] == colour && from != to {
				along := (to - from) * complex(d.stroke/2/math.Hypot(real(to-from), imag(to-from)), 0)
				p.polygon(from-along*1i, to-along*1i, to+along*1i, from+along*1i)
			}
		}
	}
	var corners [16]complex128
	for _, city := range d.dots {
		for i := range corners {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(corners)))
			corners[i] = at(city) + complex(d.radius*cos, d.radius*sin)
		}
		if d.colours[city] == colour {
			p.polygon(corners[:]...)
		}
	}
}

func (p pen) polygon(corners ...complex128) {
	p.MoveTo(float32(real(corners[0])*dotsPerUnit), float32(imag(corners[0])*dotsPerUnit))
	for _, c := range corners[1:] {
		p.LineTo(float32(real(c)*dotsPerUnit), float32(imag(c)*dotsPerUnit))
	}
	p.ClosePath()
}

func write(canvas *image.RGBA, size float64, hex string, labels ...label) error {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: size * dotsPerUnit, DPI: 72})
	if err != nil {
		return err
	}
	defer face.Close()
	const mostLetters = 300 // more would not fit
	for _, l := range labels {
		letters := []rune(lines.OneLine(l.text))
		text := string(letters[:min(len(letters), mostLetters)])
		d := font.Drawer{Dst: canvas, Src: paint(hex), Face: face, Dot: fixed.P(int(float64(l.at.x)*dotsPerUnit), int(float64(l.at.y)*dotsPerUnit))}
		if l.endsAt {
			d.Dot.X -= d.MeasureString(text)
		}
		d.DrawString(text)
	}
	return nil
}
