package instance

// Records are what a file says of each city besides its place, such as the rest of a table's row.
type Records interface {
	Columns() []string
	// Cells returns a city's text under each of the columns. Empty cells at the end may be left off.
	Cells(city int) []string
}

// Page is the size and the coordinates of an SVG drawing, as its attributes of these names give them. Any may be empty.
type Page struct{ Width, Height, ViewBox, PreserveAspectRatio string }
