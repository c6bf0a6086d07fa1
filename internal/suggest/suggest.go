// Package suggest finds the name that a user probably meant to type.
package suggest

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Hint returns ` (did you mean "name"?)` for the nearest of the names, or "" when none is near.
func Hint(typed string, names []string) string {
	const longestName = 64
	if typed == "" || len(typed) > longestName {
		return ""
	}
	typed = strings.ToLower(typed)
	best, bestDistance := "", max(2, len(typed)/3)+1
	for _, name := range names {
		distance := levenshtein.ComputeDistance(typed, name)
		if len(typed) >= 3 && strings.Contains(name, typed) {
			distance = min(distance, 2)
		}
		if distance < bestDistance {
			best, bestDistance = name, distance
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", best)
}
