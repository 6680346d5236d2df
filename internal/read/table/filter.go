package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
)

// Filter returns the rows that meet every condition, and may add to Warnings. A condition is a column's value, which
// may start with <, <=, >, >= or !=. It is an error for one to leave no row.
func (t *Table) Filter(where map[string]string) ([]int, error) {
	rows := t.AllRows()
	failed, undecided := make([]bool, len(rows)), map[int][]int{}
	for _, name := range slices.Sorted(maps.Keys(where)) {
		column, err := t.Column(name)
		if err != nil {
			return nil, err
		}
		verdicts, err := t.judge(column, parseCondition(where[name]))
		if err != nil {
			return nil, err
		}
		for row, v := range verdicts {
			if failed[row] = failed[row] || v == fails; v == unsure {
				undecided[column] = append(undecided[column], row)
			}
		}
		kept := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return verdicts[row] != meets })
		if len(kept) == 0 {
			seen := map[string]bool{}
			for _, row := range rows {
				seen[t.Cell(row, column)] = true
			}
			return nil, fault.New(t.File, "no row is left where %q is %q", t.Header[column], where[name]).
				WithHint("its values are %s", format.List(slices.Sorted(maps.Keys(seen))))
		}
		rows = kept
	}
	for _, column := range slices.Sorted(maps.Keys(undecided)) {
		t.Warnings = append(t.Warnings, t.WarnOf(column, slices.DeleteFunc(undecided[column], func(row int) bool { return failed[row] }),
			"where dropped %s that it cannot compare exactly, such as a missing one, a fill value or one beyond a detection limit")...)
	}
	return rows, nil
}

// verdict is what a condition makes of a row. An unsure one is dropped, with a warning.
type verdict uint8

const (
	fails verdict = iota
	meets
	unsure
)

type condition struct{ text, operator, operand string }

func parseCondition(text string) condition {
	text = Clean(text)
	for _, signs := range [][2]string{{"<=", "<="}, {"≤", "<="}, {">=", ">="}, {"≥", ">="}, {"!=", "!="}, {"<>", "!="}, {"≠", "!="}, {"<", "<"}, {">", ">"}, {"==", "="}, {"=", "="}} {
		if rest, found := strings.CutPrefix(text, signs[0]); found {
			return condition{text, signs[1], strings.TrimSpace(rest)}
		}
	}
	return condition{text, "=", text}
}

func (c condition) orders() bool { return c.operator != "=" && c.operator != "!=" }

// given returns the verdict on a cell that is below the operand, equal to it or above it: -1, 0 or 1.
func (c condition) given(order int) verdict {
	if sign := "<=>"[order+1]; c.operator == "!=" && order != 0 || c.operator != "!=" && strings.IndexByte(c.operator, sign) >= 0 {
		return meets
	}
	return fails
}

// incomparable returns the verdict on a cell that is not of the operand's kind.
func (c condition) incomparable() verdict {
	if c.orders() {
		return unsure
	}
	return c.given(1)
}

// judge compares as dates or as numbers where the column and the operand are such, and else as text in any letter case.
func (t *Table) judge(column int, c condition) ([]verdict, error) {
	verdicts, err := t.judgeDates(column, c)
	if verdicts == nil && err == nil {
		verdicts, err = t.judgeValues(column, c)
	}
	for row := range verdicts {
		if strings.EqualFold(t.Cell(row, column), c.text) { // as a class "<5" is
			verdicts[row] = meets
		}
	}
	return verdicts, err
}

func (t *Table) judgeValues(column int, c condition) ([]verdict, error) {
	verdicts, readings := make([]verdict, len(t.Rows)), t.Readings(column)
	limit, err := ParseFinite(c.operand)
	if whole, fraction, found := strings.Cut(c.operand, ","); found && len(fraction) != 3 { // a decimal comma, and none between thousands
		limit, err = ParseFinite(whole + "." + fraction)
	}
	if truth := slices.Index([]string{"false", "true"}, strings.ToLower(c.operand)); truth >= 0 { // databases and workbooks hold 0 and 1
		limit, err = float64(truth), nil
	}
	numbers := 0
	for row, reading := range readings {
		switch cell := t.Cell(row, column); {
		case strings.EqualFold(cell, c.operand):
			verdicts[row] = c.given(0)
		case err == nil:
			verdicts[row] = c.judgeNumber(reading, limit)
		case reading.Status == Missing:
			verdicts[row] = c.incomparable()
		default:
			verdicts[row] = c.given(strings.Compare(strings.ToLower(cell), strings.ToLower(c.operand)))
		}
		if reading.Status == Measured {
			numbers++
		}
	}
	switch {
	case err == nil || !c.orders():
	case t.Any(column, func(cell string) bool { return strings.EqualFold(cell, c.text) }): // "<LOD" is a value, and no comparison
		clear(verdicts)
	case numbers > len(readings)/2:
		return nil, fault.New(t.File, "the numbers in %q cannot be compared with %q", t.Header[column], c.operand).
			WithHint("write a plain number after %s, with a decimal point and no unit", c.operator)
	}
	return verdicts, nil
}

func (c condition) judgeNumber(reading Reading, limit float64) verdict {
	switch status, value := reading.Status, reading.Value; {
	case status == Measured, status == Fill && value == limit:
		return c.given(cmp.Compare(value, limit))
	case status == Below && value <= limit && c.given(-1) == meets, status == Above && value >= limit && c.given(1) == meets:
		return meets
	case (status == Below || status == Above) && c.operator != "!=":
		return unsure
	}
	return c.incomparable()
}
