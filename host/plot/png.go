package plot

import (
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strconv"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

// dotsPerUnit makes a PNG 2,000 pixels wide at most.
const dotsPerUnit = 2000.0 / extent

// PNG draws what [SVG] does, in pixels. Its font has Latin, Greek and Cyrillic letters.
func PNG(w io.Writer, in *instance.Instance, tour instance.Tour, clusters [][]int) error {
	d, err := newDrawing([]Route{{in, tour}}, clusters)
	if err != nil {
		return err
	}
	return d.writePNG(w)
}

func (d *drawing) writePNG(w io.Writer) error {
	canvas := image.NewRGBA(image.Rect(0, 0, int(float64(d.size.x)*dotsPerUnit), int(float64(d.size.y)*dotsPerUnit)))
	for i := range canvas.Pix {
		canvas.Pix[i] = 0xff // white
	}
	shapes := pen{new(vector.Rasterizer)}
	layer := func(hex string, trace func()) {
		shapes.Reset(canvas.Rect.Dx(), canvas.Rect.Dy())
		trace()
		shapes.Draw(canvas, canvas.Rect, paint(hex), image.Point{})
	}
	for colour, hex := range palette {
		if slices.Contains(d.colours, uint8(colour)) {
			layer(hex, func() { shapes.trace(d, uint8(colour)) })
		}
	}
	layer(ink, func() { shapes.fill(d.shapes, ink) })
	if err := write(canvas, slices.Concat(d.labels, d.notes)); err != nil {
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
	at := func(city int) complex128 { return d.at[city].vector() }
	for _, path := range d.paths {
		for i := 1; i < len(path); i++ {
			if from, to := at(path[i-1]), at(path[i]); d.colours[path[i-1]] == colour && from != to {
				p.polygon(bar(from, to, d.stroke)...)
			}
		}
	}
	for _, city := range d.dots {
		if d.colours[city] == colour {
			p.polygon(circle(at(city), d.radius)...)
		}
	}
	p.fill(d.shapes, palette[colour])
}

func (p pen) fill(shapes []shape, colour string) {
	for _, s := range shapes {
		if s.colour == colour {
			p.polygon(s.corners...)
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

func write(canvas *image.RGBA, labels []label) error {
	faces := make(map[int]font.Face)
	for _, l := range labels {
		if faces[l.size] == nil {
			face, err := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: float64(l.size) * dotsPerUnit, DPI: 72})
			if err != nil {
				return err
			}
			defer face.Close()
			faces[l.size] = face
		}
		text, at := lines.OneLine(l.text), l.at.vector()*dotsPerUnit
		d := font.Drawer{Dst: canvas, Src: paint(l.colour), Face: faces[l.size], Dot: fixed.P(int(real(at)), int(imag(at)))}
		if l.endsAt {
			d.Dot.X -= d.MeasureString(text)
		}
		d.DrawString(text)
	}
	return nil
}
