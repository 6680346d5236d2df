package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// decimalMark is a set of the characters that were seen to start a fraction, or that may have.
type decimalMark uint8

const (
	pointMark decimalMark = 1 << iota
	commaMark
	doubtfulPoint // as in 1.234
	doubtfulComma

	provenMarks = pointMark | commaMark
)

// IsMissing reports whether a cell is one of the usual ways to write "no value".
func IsMissing(cell string) bool {
	if cell != "" && isDigit(cell[0]) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "null", "<null>", "none", "nodata", "missing", "-", "--", "–", "—", ".", "?",
		"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!":
		return true
	}
	return false
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// ParseFinite reads a number as programs write it, and refuses NaN and infinity.
func ParseFinite(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%.40q is not a finite number", text)
	}
	return value, nil
}

// ParseDecimal reads a number that has a decimal point or comma, and no mark between thousands.
func ParseDecimal(text string) (float64, error) {
	return strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
}

// HasDigit reports whether a cell has a digit anywhere.
func HasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

// bothValues returns what a cell is worth if its decimal mark is a point, and if it is a comma. Each
// is NaN where the cell is no finite number written that way.
func bothValues(cell string) (withPoint, withComma float64) {
	if strings.ContainsFunc(cell, func(r rune) bool { return r > '~' }) {
		if strings.ContainsAny(cell, "⁰¹²³⁴⁵⁶⁷⁸⁹") { // NFKC would turn 10³ into 103
			return math.NaN(), math.NaN()
		}
		cell = strings.ReplaceAll(strings.ReplaceAll(norm.NFKC.String(cell), "−", "-"), "’", "'")
	}
	for _, b := range []byte(cell) {
		if !isDigit(b) && strings.IndexByte(".,-+eE '", b) < 0 {
			return math.NaN(), math.NaN()
		}
	}
	return readWith(cell, ".", ", '"), readWith(cell, ",", ". '")
}

func readWith(cell, mark, groupMarks string) float64 {
	if at := strings.IndexAny(cell, groupMarks); at >= 0 {
		whole, fraction, _ := strings.Cut(cell, mark)
		if !isGrouped(strings.TrimLeft(whole, "+-"), cell[at]) {
			return math.NaN()
		}
		cell = strings.ReplaceAll(whole, cell[at:at+1], "") + "." + fraction
	} else if mark != "." {
		cell = strings.Replace(cell, mark, ".", 1)
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// isGrouped reports whether digits are a whole number with groupMark between its thousands.
func isGrouped(digits string, groupMark byte) bool {
	if len(digits) < len("1,000") || len(digits)%4 == 0 || digits[0] == '0' {
		return false
	}
	for i, b := range []byte(digits) {
		if atMark := (len(digits)-i)%4 == 0; atMark && b != groupMark || !atMark && !isDigit(b) {
			return false
		}
	}
	return true
}

func isNumber(cell string) bool {
	withPoint, withComma := bothValues(cell)
	return !math.IsNaN(withPoint) || !math.IsNaN(withComma)
}

// markShownBy returns what a cell tells of the decimal mark.
func markShownBy(cell string) decimalMark {
	if strings.IndexByte(cell, '.') < 0 && strings.IndexByte(cell, ',') < 0 {
		return 0
	}
	switch withPoint, withComma := bothValues(cell); {
	case math.IsNaN(withPoint) && math.IsNaN(withComma):
		return 0
	case math.IsNaN(withComma):
		return pointMark
	case math.IsNaN(withPoint):
		return commaMark
	case strings.Contains(cell, "."):
		return doubtfulPoint
	}
	return doubtfulComma
}

// warnOfThousands names each column in which only the other columns say that "1.234" or "1,234" is a whole number.
func (t *Table) warnOfThousands() {
	groupMark := map[decimalMark]decimalMark{pointMark: doubtfulComma, commaMark: doubtfulPoint}[t.fileMark&provenMarks]
	for column, mark := range t.marks {
		if mark&provenMarks != 0 || mark&groupMark == 0 {
			continue
		}
		row := slices.IndexFunc(t.Rows, func(row Row) bool { return markShownBy(row.Cells[column]) == groupMark })
		value, _ := t.Number(row, column)
		t.warnAt(row, column,
			"took %q as %v, since other columns have the other decimal mark", t.Cell(row, column), value)
	}
}

// Number returns a cell's value, or NaN when it is missing. Any other text is an error.
func (t *Table) Number(row, column int) (float64, error) {
	cell := t.Cell(row, column)
	if IsMissing(cell) {
		return math.NaN(), nil
	}
	return t.NumberIn(row, column, cell)
}

// Required is Number for a cell that must not be missing.
func (t *Table) Required(row, column int) (float64, error) {
	value, err := t.Number(row, column)
	if err == nil && math.IsNaN(value) {
		return 0, t.Fault(row, column, "a number is missing here")
	}
	return value, err
}

// NumberIn reads text, which is a cell or a part of it, with the decimal mark of its column.
func (t *Table) NumberIn(row, column int, text string) (float64, error) {
	withPoint, withComma := bothValues(text)
	switch {
	case math.IsNaN(withPoint) && math.IsNaN(withComma):
		cell := t.Cell(row, column)
		if status, _ := censored(cell); status != Other {
			return 0, t.Fault(row, column, "%.40q lies beyond a laboratory's limit, and is no number", cell).
				WithHint("write the value that should stand for it, or leave the cell empty")
		}
		return 0, t.Fault(row, column, "%.40q is not a finite number", cell).
			WithHint("write a plain number such as 12.5, or leave the cell empty")
	case math.IsNaN(withComma) || withPoint == withComma:
		return withPoint, nil
	case math.IsNaN(withPoint):
		return withComma, nil
	}
	// Only "1.234" and "1,234" are left. The column decides, or else the rest of the file.
	mark, hasPoint := t.marks[column]&provenMarks, strings.Contains(norm.NFKC.String(text), ".")
	if mark == 0 {
		mark = t.fileMark & provenMarks
	}
	switch {
	case mark == pointMark, hasPoint && (t.trustedPoint || mark != commaMark && t.marks[column]&commaMark == 0):
		return withPoint, nil
	case mark == commaMark:
		return withComma, nil
	}
	return 0, t.Fault(row, column, "%q could be %v or %v", text, withPoint, withComma).
		WithHint("save the numbers with one kind of decimal mark and no thousands separator")
}
