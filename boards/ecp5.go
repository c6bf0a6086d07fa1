package boards

import (
	"fmt"
	"regexp"
)

// ECP5Part is what an ECP5's order code says.
type ECP5Part struct {
	Variant string // U, UM with transceivers, or UM5G with fast ones
	Size    string // in thousands of LUTs
	Speed   string // the grade, 6 to 8
	Package string // as nextpnr names it
}

var (
	ecp5PartPattern = regexp.MustCompile(`^LFE5(U|UM|UM5G)-(12|25|45|85)F-([678])(BG|MG|TN)([0-9]{3})[CI]?$`)
	ecp5Packages    = map[string]string{"BG": "CABGA", "MG": "CSFBGA", "TN": "TQFP"}
)

// ParseECP5Part reads an order code such as LFE5U-85F-6BG381C.
func ParseECP5Part(code string) (ECP5Part, error) {
	field := ecp5PartPattern.FindStringSubmatch(code)
	if field == nil {
		return ECP5Part{}, fmt.Errorf("an ECP5 part is written like LFE5U-85F-6BG381C, not %q", code)
	}
	return ECP5Part{Variant: field[1], Size: field[2], Speed: field[3], Package: ecp5Packages[field[4]] + field[5]}, nil
}

// Device returns the name of the die, such as LFE5U-85F.
func (p ECP5Part) Device() string { return "LFE5" + p.Variant + "-" + p.Size + "F" }

// validateECP5Parts checks the part, and that a design routed for the open part is also one for it.
func (b Board) validateECP5Parts() error {
	part, err := ParseECP5Part(b.Part)
	if err != nil || b.OpenPart == "" {
		return err
	}
	routed, err := ParseECP5Part(b.OpenPart)
	if err == nil && (routed.Size != part.Size || routed.Package != part.Package) {
		return fmt.Errorf("open_part must have the size and the package of %s, and %s does not", b.Part, b.OpenPart)
	}
	return err
}

// ecp5Blocks returns the DP16KDs of a memory, in the best of the shapes that have two full ports.
func ecp5Blocks(words, width int) int {
	fewest := ceilDiv(words, 16384) * width
	for depth, bits := range map[int]int{1024: 18, 2048: 9, 4096: 4, 8192: 2} {
		fewest = min(fewest, ceilDiv(words, depth)*ceilDiv(width, bits))
	}
	return fewest
}
