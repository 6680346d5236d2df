package format

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Grid lays rows out in indented columns. Each letter of aligns, l or r, aligns one column.
// A column that is empty below the first row is left out. Cells pass through [Text].
func Grid(aligns string, rows [][]string) string {
	widths, used := make([]int, len(aligns)), make([]bool, len(aligns))
	for i, row := range rows {
		for column, cell := range row {
			widths[column] = max(widths[column], columns(Text(cell)))
			used[column] = used[column] || cell != "" && (i > 0 || len(rows) == 1)
		}
	}
	var text strings.Builder
	for _, row := range rows {
		var line strings.Builder
		for column, cell := range row {
			cell = Text(cell)
			switch padding := strings.Repeat(" ", widths[column]-columns(cell)); {
			case !used[column]:
			case aligns[column] == 'r':
				line.WriteString("  " + padding + cell)
			default:
				line.WriteString("  " + cell + padding)
			}
		}
		text.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	return text.String()
}

// columns returns how wide a terminal draws text.
func columns(text string) int {
	total := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			total += 2
		default:
			total++
		}
	}
	return total
}
