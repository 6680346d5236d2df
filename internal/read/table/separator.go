package table

import (
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
)

// splitScore says how well a separator parts the start of a file.
type splitScore struct {
	rows, cells, numbers int  // in the later rows that it parts at all, since the first may be titles
	expected             int  // column names that it lays bare
	headed               bool // the first row has no numbers
	even                 bool // every row has as many cells
}

func scoreSplit(sample string, separator byte, expected map[string]bool) splitScore {
	rows, err := split("", sample, separator, sampleRows) // the rows before a fault still count
	score := splitScore{even: true, headed: len(rows) > 1 && !slices.ContainsFunc(rows[0].Cells, func(cell string) bool { return strings.ContainsAny(cell[:min(1, len(cell))], "0123456789-") })}
	if err != nil && len(rows) == 0 {
		score.rows = 1 // so that the fault is reported, unless another separator does better
	}
	for i, row := range rows {
		score.even = score.even && len(row.Cells) == len(rows[0].Cells)
		later := i >= len(rows)/2 && len(row.Cells) > 1
		if later {
			score.rows++
			score.cells += len(row.Cells)
		}
		for _, cell := range row.Cells {
			switch number := isNumber(cell) || separator != blanks && isAngle(cell); {
			case number && later && !strings.HasSuffix(cell, ","):
				score.numbers++
			case !number && i < 10 && expected[bareKey(cell)]:
				score.expected++
			}
		}
	}
	return score
}

// guessSeparator takes the separator that lays bare the most numbers. Commas lose a tie, since they
// also occur in text and as decimal marks, and blanks have to do clearly better.
func guessSeparator(text string, expected map[string]bool) byte {
	sample := text[:min(len(text), 1<<20)]
	if first, _, _ := strings.Cut(sample, "\n"); len(first) < 20 && expected[format.Key(first)] && len(strings.Fields(first)) == 1 {
		return ',' // one column, such as geometries with spaces in them
	}
	best, top := byte(blanks), splitScore{}
	for _, separator := range []byte("\t;|,") {
		if strings.IndexByte(sample, separator) < 0 {
			continue
		}
		score := scoreSplit(sample, separator, expected)
		if score.numbers > top.numbers || score.numbers == top.numbers && score.rows > top.rows {
			best, top = separator, score
		}
	}
	if best != ',' && best != '\t' || top.numbers == top.cells || top.even && top.headed && top.rows > 0 && best == ',' {
		return best
	}
	spaced := scoreSplit(sample, blanks, expected)
	switch {
	case spaced.expected < top.expected || spaced.numbers < top.numbers:
	case spaced.numbers > top.numbers && top.rows*2 < spaced.rows, // the odd comma or tab
		best == '\t' && spaced.numbers > top.numbers && spaced.even && top.numbers < 2*top.rows, // tabs and spaces mixed
		best == ',' && spaced.numbers*top.cells > top.numbers*spaced.cells:                      // decimal commas
		return blanks
	}
	return best
}
