package cityfile

import (
	"errors"

	"github.com/tourmaline-hdl/tourmaline/host/instance"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/drill"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/geofile"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/nested"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/reading"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/svg"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/table"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/tsplib"
)

// format is a kind of file. It has either read, for one instance, or open, for a batch.
type format struct {
	read func(*lines.File, reading.Options) (*instance.Instance, error)
	open func(*lines.File, reading.Options) (reading.Batch, error)

	hasColumns, hasDrillFormat, hasWeights bool // which options it has a use for
}

// formatOf tells a text's format by its head. The first rule that fits decides, and a table is what is left.
func formatOf(file *lines.File, options reading.Options) format {
	switch {
	case svg.Is(file):
		return format{read: svg.Read}
	case nested.IsRoadTable(file):
		return format{read: nested.ReadRoadTable, hasWeights: true}
	case nested.IsBrackets(file):
		return format{read: nested.ReadBrackets}
	case geofile.Is(file):
		return format{read: geofile.ReadInstance}
	case tsplib.Is(file.Head):
		return format{read: tsplib.Read}
	case drill.Is(file):
		return format{read: readDrill, hasDrillFormat: true}
	case options.Group != "":
		return format{open: table.OpenGroups, hasColumns: true}
	case tsplib.IsSolomon(file.Head, options):
		return format{read: tsplib.ReadSolomon}
	case table.IsPairs(file.Head, options):
		return format{read: table.ReadPairs, hasColumns: true, hasWeights: true}
	case table.HasInstanceOnEachLine(file, options):
		return format{open: table.OpenLines}
	}
	return format{read: table.Read, hasColumns: true}
}

// suit speaks up for the options that the format has no use for.
func (f format) suit(o reading.Options) error {
	if !f.hasColumns && o.Group != "" {
		return errors.New("--group needs a table of coordinates, and this is none")
	}
	if !f.hasColumns && (o.PicksColumns() || o.Name+o.IDColumn+o.From+o.To != "") {
		o.Notice("this is not a table, so the column flags do not apply")
	}
	if !f.hasDrillFormat && o.DrillFormat != "" {
		o.Notice("this is not a drill file, so --drill-format does not apply")
	}
	if !f.hasWeights && o.Weight != "" {
		o.Notice("this is neither a list of pairs nor OSRM's table, so --weight does not apply")
	}
	return nil
}

func readDrill(file *lines.File, options reading.Options) (*instance.Instance, error) {
	return drill.Read(file, options.DrillFormat, options.Notice)
}
