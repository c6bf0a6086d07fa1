package cityfile

import (
	"errors"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/drill"
	"github.com/tourmaline-hdl/tourmaline/host/internal/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/npy"
)

// format is a kind of file. It has either read, for one instance, or open, for a batch.
type format struct {
	read    func(*lines.File, Options) (*instance.Instance, error)
	open    func(*lines.File, Options) (batch, error)
	isTable bool
	isDrill bool
}

// formatOf tells the format by the start of the file. The first rule that fits decides, and a table is what is left.
func formatOf(file *lines.File, options Options) (format, error) {
	if file.StartsWith(npy.Magic) {
		return arrayFormat(file)
	} else if err := file.ReadHead(); err != nil {
		return format{}, err
	}
	switch {
	case geofile.Is(file):
		return format{read: readMap}, nil
	case isTSPLIB(file.Head):
		return format{read: readTSPLIB}, nil
	case drill.Is(file):
		return format{read: readDrill, isDrill: true}, nil
	case options.Group != "":
		return format{open: openGroups, isTable: true}, nil
	case isSolomon(file.Head, options):
		return format{read: readSolomon}, nil
	case hasInstanceOnEachLine(file, options):
		return format{open: openInstanceLines}, nil
	}
	return format{read: readTable, isTable: true}, nil
}

// suit speaks up for the options that a format has no use for.
func (o Options) suit(f format) error {
	if !f.isTable && o.Group != "" {
		return errors.New("--group needs a table of coordinates, and this is none")
	}
	if !f.isTable && (o.picksColumns() || o.Name+o.IDColumn != "") {
		o.Notice("this is not a table, so the column flags do not apply")
	}
	if !f.isDrill && o.DrillFormat != "" {
		o.Notice("this is not a drill file, so --drill-format does not apply")
	}
	return nil
}

func readMap(file *lines.File, options Options) (*instance.Instance, error) {
	m, err := geofile.Read(file, options.Notice)
	if err != nil {
		return nil, err
	}
	return m.Instance(options.Notice)
}

func readDrill(file *lines.File, options Options) (*instance.Instance, error) {
	return drill.Read(file, options.DrillFormat, options.Notice)
}
