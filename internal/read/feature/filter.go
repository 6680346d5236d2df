package feature

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// filter returns the rows that meet every condition. It is an error for a condition to leave none.
func filter(t *table.Table, where map[string]string) ([]int, error) {
	rows := make([]int, len(t.Rows))
	for row := range rows {
		rows[row] = row
	}
	for _, name := range slices.Sorted(maps.Keys(where)) {
		column, err := t.Column(name)
		if err != nil {
			return nil, err
		}
		meets := condition(t, column, table.Clean(where[name]))
		kept := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return !meets(row) })
		if len(kept) == 0 {
			seen := map[string]bool{}
			for _, row := range rows {
				seen[t.Rows[row].Cells[column]] = true
			}
			return nil, fault.New(t.File, "no row is left where %q is %q", t.Header[column], where[name]).
				WithHint("its values are %s", format.List(slices.Sorted(maps.Keys(seen))))
		}
		rows = kept
	}
	return rows, nil
}

// condition compares as numbers where both sides are, so that 1998 matches 1998.0, and else as
// text in any letter case. Dates in ISO form thus compare in order.
func condition(t *table.Table, column int, wanted string) func(row int) bool {
	operator, operand := "=", wanted
	for _, sign := range []string{"<=", ">=", "!=", "<", ">"} {
		if rest, found := strings.CutPrefix(wanted, sign); found {
			operator, operand = sign, strings.TrimSpace(rest)
			break
		}
	}
	limit, limitErr := parseFinite(operand)
	return func(row int) bool {
		cell := t.Rows[row].Cells[column]
		if strings.EqualFold(cell, wanted) {
			return true
		}
		order := float64(strings.Compare(strings.ToLower(cell), strings.ToLower(operand)))
		if value, err := t.Number(row, column); limitErr == nil && err == nil {
			order = value - limit
		} else if limitErr == nil || cell == "" && operand != "" {
			order = math.NaN()
		}
		switch operator {
		case "<":
			return order < 0
		case "<=":
			return order <= 0
		case ">":
			return order > 0
		case ">=":
			return order >= 0
		}
		return (order == 0) == (operator == "=")
	}
}
