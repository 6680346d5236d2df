package table

import (
	"slices"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// judgeDates returns nil unless the column holds dates and the operand is one.
func (t *Table) judgeDates(column int, c condition) ([]verdict, error) {
	_, notNumber := ParseFinite(c.operand)
	bothOrders := []dateOrder{dayFirst, monthFirst}
	operandOrders := slices.DeleteFunc(slices.Clone(bothOrders), func(order dateOrder) bool {
		_, ok := operandPeriod(c.operand, order)
		return !ok
	})
	if len(operandOrders) == 0 {
		return nil, nil
	}
	dates := readDates(t, column, notNumber != nil || len(c.operand) == len("2006"))
	switch {
	case !dates.mostly && c.orders() && notNumber != nil:
		return nil, fault.New(t.File, "the column %q holds no dates to compare with %q", t.Header[column], c.operand).WithHint("write its dates as 2024-03-15")
	case !dates.mostly, notNumber == nil && dates.numeric && (len(c.operand) != len("2006") || !IsNamed(t.Header[column], dateNames...)):
		return nil, nil
	case dates.dayFirstAt >= 0 && dates.monthFirstAt >= 0 && !c.orders():
		return nil, nil // names such as 14-2-21 and 2-14-21
	case dates.dayFirstAt >= 0 && dates.monthFirstAt >= 0:
		return nil, t.Fault(dates.monthFirstAt, column, "%q has the month first, but %q at %s has the day first",
			t.Cell(dates.monthFirstAt, column), t.Cell(dates.dayFirstAt, column), t.Where(dates.dayFirstAt)).WithHint("write the dates as 2024-03-15")
	}
	orders := bothOrders
	switch {
	case dates.monthFirstAt >= 0:
		orders = orders[1:]
	case dates.dayFirstAt >= 0, dates.dotted, dates.ambiguousAt < 0 && strings.Count(c.operand, ".") > 1:
		orders = orders[:1]
	}
	if mayStartWithYear(t, column, dates.periods[orders[0]]) {
		t.Warn("the dates in %q are read with the year last, but may have it first; if so, write it with four digits", t.Header[column])
	}
	var results [][]verdict
	for _, order := range orders {
		own := order
		if len(operandOrders) == 1 {
			own = operandOrders[0]
		}
		operand, _ := operandPeriod(c.operand, own)
		results = append(results, c.judgePeriods(dates.periods[order], operand))
	}
	switch {
	case slices.Equal(results[0], results[len(results)-1]):
		return results[0], nil
	case dates.ambiguousAt < 0:
		return nil, fault.New(t.File, "in the condition on %q, %q could have the day or the month first", t.Header[column], c.operand).WithHint("write it as 2024-03-15")
	case len(operandOrders) == 1:
		t.Warn("the dates in %q could have the day or the month first, and are read in the order of %q", t.Header[column], c.operand)
		return results[operandOrders[0]], nil
	}
	return nil, t.Fault(dates.ambiguousAt, column, "the date %q could have the day or the month first, and no other in the column settles it", t.Cell(dates.ambiguousAt, column)).
		WithHint("save the dates as 2024-03-15, or write the condition's date as the column would with a day above 12, such as 29/02/2024 or 02/29/2024")
}

var shortDate = lazy.Regexp(`^(\d\d[-/.]\d\d[-/.]\d\d)(?:$|[ T])`)

// mayStartWithYear reports whether dates such as 24-03-15 lie closer together with the year first than as they were read.
func mayStartWithYear(t *Table, column int, read []*period) bool {
	var asRead, yearFirst []int64
	for row, date := range read {
		if date == nil {
			continue
		}
		parts := shortDate().FindStringSubmatch(t.Cell(row, column))
		if parts == nil {
			return false
		}
		other, ok := parseDate("20"+parts[1], dayFirst)
		if !ok {
			return false
		}
		asRead, yearFirst = append(asRead, date.Start.Unix()), append(yearFirst, other.Start.Unix())
	}
	return asRead != nil && 2*(slices.Max(yearFirst)-slices.Min(yearFirst)) < slices.Max(asRead)-slices.Min(asRead)
}

// dateNames are the words that show a column of numbers to hold dates.
var dateNames = []string{"date", "datum", "fecha", "data", "day", "datetime", "timestamp", "sampled", "collected"}

// operandPeriod also takes a year alone, and a serial number.
func operandPeriod(text string, order dateOrder) (period, bool) {
	if year, err := time.Parse("2006", text); err == nil && year.Year() >= 1900 && year.Year() < 2200 {
		return period{Start: year, End: year.AddDate(1, 0, 0)}, true
	}
	if date, ok := serialDate(text); ok {
		return date, true
	}
	return parseDate(text, order)
}

// dateColumn is a column read as dates in both orders.
type dateColumn struct {
	periods [2][]*period // by order, and then by row; nil for no date
	// The first rows that can only have the day first, only the month, or either with different results; -1 for none.
	dayFirstAt, monthFirstAt, ambiguousAt int
	mostly                                bool // at least half of the filled cells are dates
	numeric                               bool // every date is a plain number
	dotted                                bool // as in 01.02.2024, which has the day first wherever it is written
}

func readDates(t *Table, column int, withSerials bool) dateColumn {
	d := dateColumn{dayFirstAt: -1, monthFirstAt: -1, ambiguousAt: -1, numeric: true}
	known := map[string][2]*period{}
	dates, others := 0, 0
	for row := range t.Rows {
		cell := t.Cell(row, column)
		_, notNumber := ParseFinite(strings.Replace(cell, ",", ".", 1))
		read, seen := known[cell]
		for order := range read {
			if seen || notNumber == nil && !withSerials {
				break
			}
			date, ok := serialDate(cell)
			if !ok {
				date, ok = parseDate(cell, dateOrder(order))
			}
			if ok {
				read[order] = &date
				known[cell] = read
			}
		}
		byDay, byMonth := read[dayFirst], read[monthFirst]
		d.periods[dayFirst], d.periods[monthFirst] = append(d.periods[dayFirst], byDay), append(d.periods[monthFirst], byMonth)
		switch {
		case byDay == nil && byMonth == nil:
			if !IsMissing(cell) {
				others++
			}
			continue
		case byMonth == nil && d.dayFirstAt < 0:
			d.dayFirstAt = row
		case byDay == nil && d.monthFirstAt < 0:
			d.monthFirstAt = row
		case byDay != nil && byMonth != nil && !byDay.Start.Equal(byMonth.Start) && d.ambiguousAt < 0:
			d.ambiguousAt, d.dotted = row, strings.Count(cell, ".") > 1 && !strings.ContainsAny(cell, "/-")
		}
		dates, d.numeric = dates+1, d.numeric && notNumber == nil
	}
	d.mostly = dates > 0 && dates >= others
	return d
}

// judgePeriods takes a time within the operand's day or month as equal to it.
func (c condition) judgePeriods(cells []*period, operand period) []verdict {
	verdicts := make([]verdict, len(cells))
	for row, cell := range cells {
		if cell == nil {
			verdicts[row] = c.incomparable()
			continue
		}
		start, end, from, until := cell.Start, cell.End, operand.Start, operand.End
		if !cell.Zoned || !operand.Zoned {
			start, end, from, until = wallClock(start), wallClock(end), wallClock(from), wallClock(until)
		}
		orderOf := func(at time.Time) int {
			if !at.Before(until) {
				return 1
			}
			return min(0, at.Compare(from))
		}
		// A cell that names only a day cannot be placed against a time on that day.
		if verdicts[row] = c.given(orderOf(start)); end.Sub(start) > time.Minute && verdicts[row] != c.given(orderOf(end.Add(-1))) && !start.Equal(from) {
			verdicts[row] = c.incomparable()
		}
	}
	return verdicts
}

func wallClock(at time.Time) time.Time {
	_, offset := at.Zone()
	return at.Add(time.Duration(offset) * time.Second).UTC()
}
