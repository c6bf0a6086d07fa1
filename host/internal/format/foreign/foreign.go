// Package foreign names the file formats that people bring and Tourmaline neither reads nor writes.
package foreign

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/gabriel-vasile/mimetype"
)

type format struct {
	extensions string
	name       string
	advice     string
}

const (
	saveAsCSV = "save the table as CSV"
	unpack    = "unpack it first; only gzip is read as it is"
	convert   = "export its points as GeoJSON, GPX or CSV"
)

var formats = []format{
	{".xlsx .xlsm .xlsb .xls .ods .numbers", "a workbook", "save the sheet as CSV"},
	{".zip", "a zip archive or a workbook", "unpack it, or save it as CSV"},
	{".gz .tgz .7z .rar .tar .xz .bz2 .zst", "an archive", unpack},
	{".docx .doc .odt .rtf .pdf", "a document", saveAsCSV},
	{".html .htm", "a web page", saveAsCSV},
	{".sqlite .db .gpkg .dbf .mdb .accdb .parquet .npy", "a database or an array", saveAsCSV},
	{".kml .kmz", "KML", convert},
	{".shp .shx", "a shapefile", convert},
	{".fit .tcx", "a fitness recording", convert},
	{".png .jpg .jpeg .gif .bmp .tif .tiff .webp .avif .heic .emf .svg .svgz .eps .ps", "a picture", "give a file of cities"},
	{".dxf .dwg", "a CAD drawing", convert},
	{".gbr", "a Gerber file", "give the board's Excellon drill file"},
	{".gcode", "G-code", "give an Excellon drill file or a table"},
	{".xml .gml .osm", "XML", convert},
	{".topojson .wkt .wkb", "a map", convert},
	{".mat", "a MATLAB file", saveAsCSV},
}

func find(extension string) (format, bool) {
	i := slices.IndexFunc(formats, func(f format) bool { return slices.Contains(strings.Fields(f.extensions), extension) })
	if i < 0 {
		return format{}, false
	}
	return formats[i], true
}

// Name returns what an extension in lower case, such as .xlsx, stands for.
func Name(extension string) (string, bool) {
	f, ok := find(extension)
	return f.name, ok
}

// Refusal returns the error for a file of the format that usually has the extension.
func Refusal(extension string) error {
	f, ok := find(extension)
	if !ok {
		return fmt.Errorf("this is a binary file (%s), not text", extension)
	}
	return fmt.Errorf("this is %s (%s), which is not read: %s", f.name, extension, f.advice)
}

// signatures know formats of text, whose lines of numbers could pass for a table.
var signatures = []struct {
	extension string
	start     *regexp.Regexp
}{
	{".pdf", regexp.MustCompile(`^%PDF-`)},
	{".mat", regexp.MustCompile(`^MATLAB \d\.\d MAT-file`)},
	{".ps", regexp.MustCompile(`^%!PS`)},
	{".rtf", regexp.MustCompile(`^\{\\rtf`)},
	{".html", regexp.MustCompile(`(?i)^\s*<(!doctype html|html|table)\b`)},
	{".dxf", regexp.MustCompile(`^\s*(999\s+.*\s+)*0\s+SECTION\s+2\s`)},
	{".gbr", regexp.MustCompile(`(?m)^%FS[LTD]?[AI]X\d\dY\d\d\*%`)},
	{".gcode", regexp.MustCompile(`(?m)^(N\d+ *)?G2[01]\b(?s:.*)^(N\d+ *)?G0?[01] *[XYZ][-.\d]`)},
}

// Check refuses a file that starts as one of a foreign format does.
func Check(start []byte) error {
	for _, s := range signatures {
		if s.start.Match(start) {
			return Refusal(s.extension)
		}
	}
	// Some binary formats start with a mere two letters, as a name might, so only binary data is looked up.
	if bytes.ContainsAny(start, "\x00\x01\x02\x03\x04\x05\x06\x07\x08") {
		if kind := mimetype.Detect(start); kind.Extension() != "" && !strings.HasPrefix(kind.String(), "text/") {
			return Refusal(kind.Extension())
		} else if kind.Is("application/x-ole-storage") { // which of them it is may show only at the file's end
			return errors.New("this is an old Office workbook or document (.xls, .doc), which is not read: " + saveAsCSV)
		}
	}
	return nil
}
