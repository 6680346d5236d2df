package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
)

// arrange sorts a file's rows, none of them empty, into titles, the header, a row of units and data.
func (t *Table) arrange(rows []Row, expect []string) error {
	if len(rows) == 0 {
		return fault.New(t.File, "the file is empty")
	}
	sample := rows[:min(len(rows), sampleRows)]
	numeric := numericColumns(sample)
	firstData := slices.IndexFunc(sample, func(row Row) bool { return isData(row, numeric) })
	header := findHeader(sample, firstData, len(numeric), keySet(expect))
	if header < 0 {
		t.Headless = true
		for column := range numeric {
			t.Header = append(t.Header, strconv.Itoa(column+1))
		}
		for firstData > 0 && len(rows[firstData-1].Cells) == len(numeric) && slices.ContainsFunc(rows[firstData-1].Cells, isNumber) {
			firstData-- // data with a gap or a mistake in it, and no title
		}
		rows = rows[firstData:]
	} else {
		t.Header = headings(rows[header], len(numeric))
		rows = rows[header+1:]
		if t.Rows = rows; len(rows) > 1 && isUnits(rows[0], numeric) {
			t.warnAt(0, -1, "skipped a row of units below the header")
			t.units, rows = rows[0].Cells, rows[1:]
		}
	}
	t.Rows = slices.DeleteFunc(rows, func(row Row) bool {
		// A row that starts with "#" and fills the columns is data, with an id such as "#1".
		return isComment(row) && (row.Cells[0] == "#" || strings.HasPrefix(row.Cells[0], "# ") || filled(row.Cells) == 1)
	})
	for len(t.Rows) > 1 && isSummary(t.Rows[len(t.Rows)-1]) {
		t.warnAt(len(t.Rows)-1, -1, "skipped a row that sums up the table")
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
	return nil
}

func isSummary(row Row) bool {
	label := row.Cells[slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })]
	return slices.Contains([]string{"total", "totals", "grandtotal", "sum", "mean", "average"}, format.Key(strings.TrimSuffix(label, ":")))
}

func keySet(names []string) map[string]bool {
	keys := make(map[string]bool, len(names))
	for _, name := range names {
		keys[format.Key(name)] = true
	}
	return keys
}

// isMeasure reports whether a cell is a number, or one beyond a detection limit.
func isMeasure(cell string) bool { return isNumber(strings.TrimLeft(cell, "<>≤≥= ")) }

func isComment(row Row) bool {
	return strings.HasPrefix(row.Cells[0], "#") && !IsMissing(row.Cells[0])
}

// numericColumns says for each column whether it mostly holds numbers, going by the later rows.
func numericColumns(sample []Row) []bool {
	var balance []int
	for _, row := range sample[len(sample)/2:] {
		if isComment(row) && !slices.ContainsFunc(row.Cells, isNumber) {
			continue
		}
		for column, cell := range row.Cells[:filled(row.Cells)] {
			if column == len(balance) {
				balance = append(balance, 0)
			}
			if isMeasure(cell) {
				balance[column] += 2 // outweighs the header of a very short table
			} else if !IsMissing(cell) {
				balance[column]--
			}
		}
	}
	numeric := make([]bool, len(balance))
	for column := range numeric {
		numeric[column] = balance[column] > 0
	}
	return numeric
}

// isData reports whether a row has numbers in most numeric columns, and text in none.
func isData(row Row, numeric []bool) bool {
	balance := 0
	for column, isNumeric := range numeric {
		switch {
		case !isNumeric:
		case column >= len(row.Cells) || IsMissing(row.Cells[column]):
			balance--
		case isMeasure(row.Cells[column]), isAngle(row.Cells[column]):
			balance++
		default:
			return false
		}
	}
	return balance > 0
}

// findHeader returns the index of the header among the rows above the data, or -1. Expected names
// count most, then the number of names. Titles and export details have fewer, or an empty line below.
func findHeader(sample []Row, firstData, width int, expected map[string]bool) int {
	above := sample
	if firstData >= 0 {
		above = sample[:firstData]
	}
	best, top := -1, 0
	for i, row := range above {
		cells := headings(row, width)
		names, known := 0, 0
		for _, cell := range cells {
			switch {
			case IsMissing(cell), isMeasure(cell):
			case expected[bareKey(cell)]:
				known++
				names++
			default:
				names++
			}
		}
		if names < min(2, width) || isComment(row) && filled(cells) != width && known < 2 {
			continue
		}
		score := known*MaxColumns + min(names, width)
		if known == 0 && filled(cells) > width {
			score-- // a sentence, where spaces separate cells
		}
		if score > top || score == top && best >= 0 && i == best+1 && (row.Line > above[best].Line+1 || isComment(above[best])) {
			best, top = i, score
		}
	}
	if best < 0 && firstData < 0 {
		return 0
	}
	return best
}

// headings returns a row as column names, less the "#" that NumPy and GMT put before them.
func headings(row Row, width int) []string {
	names := slices.Clone(row.Cells)
	if names[0] == "#" && len(names) > max(width, 1) {
		return names[1:]
	}
	if isComment(row) && names[0] != "#" {
		names[0] = Clean(strings.TrimLeft(names[0], "#"))
	}
	return names
}

// isUnits reports whether a row has no number, and a unit or a dash over every numeric column.
func isUnits(row Row, numeric []bool) bool {
	units := 0
	for column, cell := range row.Cells {
		switch {
		case isNumber(cell), isAngle(cell), strings.HasPrefix(cell, "<") && HasDigit(cell):
			return false
		case cell == "" || column >= len(numeric) || !numeric[column]:
		case isUnit(cell):
			units++
		case IsMissing(cell):
			return false
		default:
			units--
		}
	}
	return units > 0
}

func isUnit(cell string) bool {
	if strings.ContainsAny(cell, "([%°/") && !IsMissing(cell) {
		bare, _ := SplitUnit(cell)
		return bare == cell
	}
	switch format.Key(cell) {
	case "", "m", "cm", "mm", "km", "ft", "metres", "meters", "deg", "dd", "degrees", "degn", "dege", "degreesnorth",
		"degreeseast", "degs", "degw", "degreessouth", "degreeswest", "feet", "usft", "ftus", "masl", "decimaldegrees", "ppm", "ppb", "g", "kg", "mg", "unit", "units", "unitless":
		return true
	}
	return false
}
