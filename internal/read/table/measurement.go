package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// Status says what a cell of a laboratory's table holds.
type Status int

// The statuses.
const (
	Measured Status = iota
	Missing
	Fill  // a code such as -9999, which stands for no value
	Below // a detection limit
	Above // the range of the method
	Other // text of any other kind
)

// Reading is a cell as a laboratory means it. The Value of one Below or Above is its limit, or NaN where none is given.
type Reading struct {
	Status Status
	Value  float64
}

var (
	// belowWords also has the German, Dutch, French and Spanish for "not detected" and "limit of detection".
	belowWords = []string{
		"nd", "n/d", "bdl", "bd", "bld", "blod", "bloq", "blq", "bql", "bmdl", "brl", "lod", "loq", "lloq", "lor", "dl", "mdl", "ldl", "rl", "nq", "u",
		"notdetected", "nondetect", "nondetected", "undetected", "belowdetection", "belowdetectionlimit", "belowlod", "belowloq", "belowdl",
		"trace", "traces", "tr", "nn", "nwg", "bg", "ld", "lq", "lc", "nodetectado", "不検出", "未检出", "未檢出", "불검출",
	}
	aboveWords = []string{"adl", "aloq", "alq", "uloq", "udl", "or", "overrange", "over", "aboverange", "tntc"}
	// limitInWords matches "0.5 U", "ND (0.5)", "ND<0.5", "<LOD (0.5)" and "<0.5 mg/kg".
	limitInWords = lazy.Regexp(`^([<>≤≥＜＞]?)=? ?([^\d<(]*?)[ (<=]*(-?\d[\d.,]*(?: \d{3}\b)*(?:[eE][-+]?\d+)?)?\)? ?(\D*)$`)
)

// censored returns Below or Above, with the text of the limit if there is one, and Other for any other text.
func censored(cell string) (status Status, limit string) {
	parts := limitInWords().FindStringSubmatch(cell)
	if parts == nil {
		return Other, ""
	}
	switch sign, word := parts[1], format.Key(parts[2]+parts[4]); {
	case strings.ContainsAny(sign, "<≤＜"), sign == "" && (slices.Contains(belowWords, word) || word == "lessthan"):
		return Below, parts[3]
	case sign != "", slices.Contains(aboveWords, word):
		return Above, parts[3]
	}
	return Other, ""
}

// Readings returns what each cell of a column holds.
func (t *Table) Readings(column int) []Reading {
	readings, values := make([]Reading, len(t.Rows)), make([]float64, len(t.Rows))
	for row := range t.Rows {
		cell, reading := t.Cell(row, column), Reading{Missing, math.NaN()}
		values[row] = math.NaN()
		if isNumber(cell) {
			reading.Status = Other
			if value, err := t.NumberIn(row, column, cell); err == nil {
				reading, values[row] = Reading{Measured, value}, value
			}
		} else if !IsMissing(cell) {
			var limit string
			if reading.Status, limit = censored(cell); limit != "" {
				var err error
				if reading.Value, err = t.NumberIn(row, column, limit); err != nil {
					reading.Status = Other
				}
			}
		}
		readings[row] = reading
	}
	fills, _ := FillValues(values)
	for row, value := range values {
		if slices.Contains(fills, value) {
			readings[row].Status = Fill
		}
	}
	return readings
}

// isFillCode reports whether a number is one that programs and people write for no value.
func isFillCode(value float64) bool {
	size := math.Abs(value)
	if size < 99 || value == 99 || value == 99.9 || value == 99.99 || math.IsNaN(value) {
		return false
	}
	digits := strings.Replace(format.Float(size), ".", "", 1)
	// Such as -2222, -6999 and -1e10.
	patterned := value < -1000 && (value == math.Trunc(value) && (strings.Trim(digits, digits[:1]) == "" || strings.Trim(digits[1:], "9") == "") || value <= -1e9)
	return patterned || size >= 1e20 || strings.Trim(digits, "9") == "" ||
		slices.Contains([]float64{-32768, -32767, 32767, 65535, math.MinInt32, -math.MaxInt32, math.MaxInt32, -999.25, -888, -9998}, value)
}

// FillValues returns the codes for no value that lie far from a column's other values, which may be
// NaN, and the doubtful ones that lie only just outside them.
func FillValues(values []float64) (fills, doubtful []float64) {
	var codes []float64
	low, high := math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if isFillCode(value) {
			if len(codes) < 100 && !slices.Contains(codes, value) {
				codes = append(codes, value)
			}
		} else if !math.IsNaN(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	for _, code := range codes {
		switch spread := high - low; {
		case code >= low && code <= high:
		case low > high: // nothing to go by
			if code <= -999 {
				fills = append(fills, code)
			}
		// Concentrations have a long tail upwards, and none downwards.
		case code < 0 && (low >= 0 || low-code > max(spread, -low)), code > 0 && code-high > 5*max(spread, math.Abs(high)):
			fills = append(fills, code)
		default:
			doubtful = append(doubtful, code)
		}
	}
	return fills, doubtful
}

// Measurements returns a column of laboratory values, with NaN for the missing and for fill values.
// A value below a detection limit counts as half that limit, and one above the range as the range's end.
// Warnings say so.
func (t *Table) Measurements(column int) (values []float64, warnings []string, err error) {
	readings := t.Readings(column)
	lowestLimit, lowestValue := math.Inf(1), math.Inf(1)
	for _, reading := range readings {
		if reading.Status == Below && reading.Value > 0 {
			lowestLimit = min(lowestLimit, reading.Value)
		} else if reading.Status == Measured && reading.Value > 0 {
			lowestValue = min(lowestValue, reading.Value)
		}
	}
	assumed, source := lowestLimit, "limit"
	if math.IsInf(assumed, 1) {
		assumed, source = lowestValue, "value"
	}
	var fills, below, unstated, above []int
	values = make([]float64, len(t.Rows))
	for row, reading := range readings {
		values[row] = reading.Value
		switch noLimit := math.IsNaN(reading.Value); {
		case reading.Status == Fill:
			values[row], fills = math.NaN(), append(fills, row)
		case reading.Status == Below && reading.Value > 0:
			values[row], below = reading.Value/2, append(below, row)
		case reading.Status == Below && noLimit && !math.IsInf(assumed, 1):
			values[row], unstated = assumed/2, append(unstated, row)
		case reading.Status == Above && !noLimit:
			above = append(above, row)
		case reading.Status != Measured:
			if values[row], err = t.Number(row, column); err != nil {
				return nil, nil, err
			}
		}
	}
	_, doubtful := FillValues(values)
	// A small code shows only by being the one value below zero.
	for _, code := range []float64{-1, -9, -9.9, -9.99} {
		if !math.IsInf(lowestValue, 1) && !slices.ContainsFunc(values, func(value float64) bool { return value <= 0 && value != code }) {
			doubtful = append(doubtful, code)
		}
	}
	var kept []int
	for row, value := range values {
		if readings[row].Status == Measured && slices.Contains(doubtful, value) {
			kept = append(kept, row)
		}
	}
	return values, slices.Concat(
		t.WarnOf(column, fills, "took %s as missing, since it is a usual code for no value and far from the rest"),
		t.WarnOf(column, kept, "kept %s that may be a code for no value; if so, empty the cell"),
		t.WarnOf(column, below, "took %s below a detection limit as half that limit"),
		t.WarnOf(column, unstated, fmt.Sprintf("took %%s below an unstated detection limit as %s, half the column's lowest %s "+
			"(write the limit, as in <0.5, or empty the cell if nothing was measured)", format.Number(assumed/2), source)),
		t.WarnOf(column, above, "took %s above the upper limit of the method as that limit, which understates it"),
	), nil
}

// WarnOf returns a warning about some rows of a column, or nil for no rows. The %s in what is their count.
func (t *Table) WarnOf(column int, rows []int, what string) []string {
	if len(rows) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: column %q: %s; the first is %.40q at %s", t.File, t.Header[column],
		fmt.Sprintf(what, format.Count(len(rows), "value")), t.Cell(rows[0], column), t.Where(rows[0]))}
}
