package instance

// Records are what a file says of each city besides its place, such as the rest of a table's row.
type Records interface {
	Columns() []string
	// Cells returns a city's text under each of the columns. Empty cells at the end may be left off.
	Cells(city int) []string
}
