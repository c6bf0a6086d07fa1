package board

import (
	"fmt"
	"math"
)

// Bridge is the chip that joins a board's UART to USB.
type Bridge string

// fastestBaud is the rate that each bridge divides to make the others.
var fastestBaud = map[Bridge]float64{"ft232r": 3e6, "ft231x": 3e6, "ft2232h": 12e6}

func (b Bridge) validate() error {
	if b != "" && fastestBaud[b] == 0 {
		return fmt.Errorf(`bridge must be "ft232r", "ft231x" or "ft2232h", or be left out, not %q`, b)
	}
	return nil
}

// Makes returns an error unless the bridge comes within 2% of a baud rate. One that is not named makes any.
func (b Bridge) Makes(baud int) error {
	fastest, known := fastestBaud[b]
	if !known {
		return nil
	}
	// The divisor is 1, 1.5, or a number of eighths from 2 up.
	exact := fastest / float64(baud)
	divisor := math.Round(8*exact) / 8
	if exact < 2 {
		divisor = max(1, math.Round(2*exact)/2)
	}
	if math.Abs(exact/divisor-1) > 0.02 {
		return fmt.Errorf("the board's USB bridge, an %s, cannot make %d baud; the nearest is %.0f", b, baud, fastest/divisor)
	}
	return nil
}
