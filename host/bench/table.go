package bench

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tourmaline-hdl/tourmaline/golden"
	"github.com/tourmaline-hdl/tourmaline/host/internal/format/lines"
	"github.com/tourmaline-hdl/tourmaline/protocol/packet"
)

// Table is a report that reads well in a terminal and as Markdown.
type Table struct {
	Header []string
	Rows   [][]string // may be shorter than the header
	Notes  []string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// String lays the table out, without the columns that are empty in every row.
func (t Table) String() string {
	text := make([]string, 2+len(t.Rows))
	for column, title := range t.Header {
		cells := []string{title, ""}
		for _, row := range t.Rows {
			cell := ""
			if column < len(row) {
				cell = strings.ReplaceAll(lines.OneLine(row[column]), "|", `\|`)
			}
			cells = append(cells, cell)
		}
		if strings.Join(cells[1:], "") == "" {
			continue
		}
		width := 3
		for _, cell := range cells {
			width = max(width, utf8.RuneCountInString(cell))
		}
		cells[1] = strings.Repeat("-", width-1) + ":"
		if column == 0 {
			cells[1], width = strings.Repeat("-", width), -width // names go to the left
		}
		for i, cell := range cells {
			text[i] += fmt.Sprintf("| %*s ", width, cell)
		}
	}
	table := strings.Join(text, "|\n") + "|\n"
	if len(t.Notes) > 0 {
		table += "\n" + strings.Join(t.Notes, "\n") + "\n"
	}
	return table
}

// Cell formats a figure, or leaves a blank for zero, which stands for one that is not known.
func Cell(format string, value float64) string {
	if value == 0 {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// LengthCell formats a length with the digits that are worth comparing.
func LengthCell(length float64) string {
	if length >= 1e5 && length < 1e15 {
		return Cell("%.0f", length)
	}
	return Cell("%.6g", length)
}

// Report lays rows out, with the mean ratio of each effort. Cycles are given for each city.
func Report(rows []Row) Table {
	table := Table{Header: []string{
		"instance", "cities", "batch", "effort", "tile passes", "length", "ratio", "split into", "seconds", "jobs/second",
		"cycles", "cycles/job", "cycles/city", "refiners busy",
	}}
	for phase := range packet.PhaseCount {
		table.Header = append(table.Header, strings.ReplaceAll(phase.String(), "_", " "))
	}
	ratios := make(map[golden.Effort][]float64)
	for _, row := range rows {
		cities := float64(row.Cities * max(row.Batch, 1))
		ratio, jobs := Cell("%.4f", row.Ratio), ""
		if row.Estimated {
			ratio = "~" + ratio
		} else if row.Ratio > 0 {
			ratios[row.Effort] = append(ratios[row.Effort], row.Ratio)
		}
		if row.Jobs > 1 && (row.Split || row.Batch == 0 && row.TilePasses == 0) {
			jobs = fmt.Sprintf("%.0f jobs", row.Jobs)
		}
		cells := []string{
			row.Instance, fmt.Sprint(row.Cities), Cell("%.0f", float64(row.Batch)), string(row.Effort), Cell("%.0f", row.TilePasses),
			LengthCell(row.Length), ratio, jobs, fmt.Sprintf("%.3f", row.Seconds), Cell("%.1f", row.JobsPerSecond),
			Cell("%.0f", row.Cycles), Cell("%.0f", row.CyclesPerJob), Cell("%.1f", row.Cycles/cities),
			Cell("%.0f%%", 100*row.RefinersBusy),
		}
		for phase := range packet.PhaseCount {
			cells = append(cells, Cell("%.1f", row.Phases[phase.String()]/cities))
		}
		table.Add(cells...)
	}
	for _, effort := range golden.Efforts() {
		if known := ratios[effort]; len(known) > 1 {
			table.Add(fmt.Sprintf("mean of %d", len(known)), "", "", string(effort), "", "", Cell("%.4f", Mean(known)))
		}
	}
	if slices.ContainsFunc(rows, func(row Row) bool { return row.Estimated }) {
		table.Notes = append(table.Notes, "~ is against the estimate 0.7124 * sqrt(cities * area), and is in no mean.")
	}
	return table
}

// Mean returns the arithmetic mean.
func Mean(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}
