package reading

import "strconv"

// Records are the cells of a table, as [instance.Records]. The zero value has no columns.
type Records struct {
	Header []string
	Row    func(city int) []string
}

// Columns returns the header.
func (r Records) Columns() []string { return r.Header }

// Cells returns a city's row.
func (r Records) Cells(city int) []string {
	if r.Row == nil {
		return nil
	}
	return r.Row(city)
}

// Apart returns a user's names for columns, with "_in" added to any that is one of ours or an earlier one.
func Apart(ours, theirs []string) []string {
	taken, apart := make(map[string]int), make([]string, len(theirs))
	for _, name := range ours {
		taken[name] = 1
	}
	for i, name := range theirs {
		for apart[i] = name; taken[apart[i]] > 0; taken[name]++ {
			if apart[i] = name + "_in"; taken[name] > 1 {
				apart[i] += strconv.Itoa(taken[name])
			}
		}
		taken[apart[i]] = 1
	}
	return apart
}
