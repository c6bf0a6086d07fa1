package drill

import (
	"strings"
	"testing"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
)

func TestADamagedFileIsNotWritten(t *testing.T) {
	for name, damage := range map[string]func(*program){
		"place": func(p *program) { p.holes[0].command = "X1.Y9." },
		"tool":  func(p *program) { p.lines[4].text = "T2" },
		"size":  func(p *program) { p.lines[2].text = "T1C2" },
		"unit":  func(p *program) { p.lines[1].text = "INCH" },
		"block": func(p *program) { p.lines[6].text = "G90" },
		"count": func(p *program) { p.lines[6].text = "X5.Y5." },
	} {
		file, err := lines.Open(strings.NewReader("M48\nMETRIC\nT1C1\n%\nT1\nX1.Y1.\nM00\nX2.Y2.\nM30\n"), "")
		if err != nil {
			t.Fatal(err)
		}
		p, err := readProgram(file, "", func(string) {})
		if err != nil {
			t.Fatal(err)
		}
		damage(p)
		var out strings.Builder
		if err := p.Reorder(&out, instance.Tour{0, 1}); err == nil || !strings.Contains(err.Error(), "same board") || out.Len() > 0 {
			t.Errorf("%s: %v after writing %q", name, err, &out)
		}
	}
}
