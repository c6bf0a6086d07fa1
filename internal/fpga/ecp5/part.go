package ecp5

import (
	"fmt"
	"regexp"
)

// Part is what an order code says.
type Part struct {
	Variant string // U, UM with transceivers, or UM5G with fast ones
	Size    string // in thousands of LUTs
	Speed   string // the grade, 6 to 8
	Package string // as nextpnr names it
}

var (
	partPattern = regexp.MustCompile(`^LFE5(U|UM|UM5G)-(12|25|45|85)F-([678])(BG|MG|TN)([0-9]{3})[CI]?$`)
	packages    = map[string]string{"BG": "CABGA", "MG": "CSFBGA", "TN": "TQFP"}
)

// ParsePart reads an order code such as LFE5U-85F-6BG381C.
func ParsePart(code string) (Part, error) {
	field := partPattern.FindStringSubmatch(code)
	if field == nil {
		return Part{}, fmt.Errorf("an ECP5 part is written like LFE5U-85F-6BG381C, not %q", code)
	}
	return Part{Variant: field[1], Size: field[2], Speed: field[3], Package: packages[field[4]] + field[5]}, nil
}

// Device returns the name of the die, such as LFE5U-85F.
func (p Part) Device() string { return "LFE5" + p.Variant + "-" + p.Size + "F" }

func checkParts(code, openCode string) error {
	part, err := ParsePart(code)
	if err != nil || openCode == "" {
		return err
	}
	routed, err := ParsePart(openCode)
	if err == nil && (routed.Size != part.Size || routed.Package != part.Package) {
		return fmt.Errorf("open_part must have the size and the package of %s, and %s does not", code, openCode)
	}
	return err
}
