package instance

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tourmaline-hdl/tourmaline/internal/suggest"
)

// Ends says where a tour starts and stops. The zero value is a closed tour.
type Ends struct {
	Open  bool // the tour does not return to its first city
	Start *int // the index of the first city; nil leaves it free
	End   *int // the index of the last city, which makes the tour open; nil leaves it free
}

// IsOpen reports whether a tour stops at its last city.
func (in *Instance) IsOpen() bool { return in.Ends.Open || in.Ends.End != nil || in.Batches != nil }

// ValidateEnds reports why no tour can have the instance's ends and fixed edges.
func (in *Instance) ValidateEnds() error {
	start, end := in.Ends.Start, in.Ends.End
	for _, city := range []*int{start, end} {
		if city != nil && (*city < 0 || *city >= len(in.Cities)) {
			return fmt.Errorf("an end of the path is at index %d, but there are %d cities", *city, len(in.Cities))
		}
	}
	switch {
	case len(in.Batches) > 1 && (start != nil || end != nil):
		return errors.New("each tool's holes are a path of their own, so the ends can be fixed only in a file of one tool")
	case start != nil && end != nil && *start == *end && len(in.Cities) > 1:
		return fmt.Errorf("an open path cannot both start and end at city %d: for a round trip, give only the start", in.Number(*start))
	}
	return in.validateFixed()
}

func (in *Instance) checkEnds(tour Tour) error {
	switch start, end := in.Ends.Start, in.Ends.End; {
	case !in.IsOpen() || len(tour) == 0: // a closed tour is the same from wherever it is read
	case start != nil && tour[0] != *start:
		return fmt.Errorf("the path starts at city %d, not at city %d", in.Number(tour[0]), in.Number(*start))
	case end != nil && tour[len(tour)-1] != *end:
		return fmt.Errorf("the path ends at city %d, not at city %d", in.Number(tour[len(tour)-1]), in.Number(*end))
	}
	return nil
}

// Find returns the index of the city with that number, or else with that name. A name in the wrong case will do if
// there is no other. A name that several cities share is an error.
func (in *Instance) Find(numberOrName string) (int, error) {
	text := strings.TrimSpace(numberOrName)
	number, err := strconv.Atoi(text)
	isNumber := err == nil
	for _, matches := range []func(city int) bool{
		func(city int) bool { return isNumber && in.Number(city) == number },
		func(city int) bool { return in.Names != nil && text != "" && in.Names[city] == text },
		func(city int) bool { return in.Names != nil && text != "" && strings.EqualFold(in.Names[city], text) },
	} {
		var found []int
		for city := 0; city < len(in.Cities) && len(found) < 2; city++ {
			if matches(city) {
				found = append(found, city)
			}
		}
		switch len(found) {
		case 1:
			return found[0], nil
		case 2:
			return 0, fmt.Errorf("cities %d and %d are both named %q: give the number", in.Number(found[0]), in.Number(found[1]), text)
		}
	}
	switch {
	case isNumber:
		return 0, fmt.Errorf("none of the %d cities has the number %d", len(in.Cities), number)
	case in.Names == nil:
		return 0, fmt.Errorf("the cities have no names, so give a number, not %q", text)
	}
	return 0, fmt.Errorf("no city is named %q%s", text, suggest.Hint(text, in.shortNames()))
}

// shortNames returns the names that are worth searching for a misspelling.
func (in *Instance) shortNames() []string {
	const most, longest = 100_000, 64
	return slices.DeleteFunc(slices.Clone(in.Names[:min(len(in.Names), most)]), func(name string) bool { return len(name) > longest })
}
