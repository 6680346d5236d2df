package format

import (
	"math"
	"strconv"
	"strings"
)

// Number writes value to four significant digits, or all of its whole ones, with an exponent only at the extremes.
func Number(value float64) string {
	size := math.Abs(value)
	if size < 1e-4 || !(size < 1e12) {
		return strconv.FormatFloat(value, 'g', 4, 64)
	}
	return Decimal(value, Places(size))
}

// NumberDown is Number for a positive lower bound, which must stay one.
func NumberDown(value float64) string {
	step := math.Pow(10, -float64(Places(value)))
	return Number(math.Floor(value/step) * step)
}

// Places returns the decimal places that give a positive number four significant digits.
func Places(size float64) int { return max(0, 3-int(math.Floor(math.Log10(size)))) }

// Decimal writes value to so many places, less the trailing zeros.
func Decimal(value float64, places int) string {
	text := strconv.FormatFloat(value, 'f', places, 64)
	if places > 0 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Percent writes a share to a tenth of a percent. Only 0 is 0%, and only 1 is 100%.
func Percent(share float64) string {
	tenths := math.Round(share * 1000)
	switch {
	case tenths == 0 && share > 0:
		return "under 0.1%"
	case tenths == 1000 && share < 1:
		return "over 99.9%"
	case tenths == 1000 && share > 1:
		return "over 100%"
	}
	return Decimal(tenths/10, 1) + "%"
}

// PercentUp writes a share that follows "at most". It rounds up, to a hundredth of a percent.
func PercentUp(share float64) string { return Decimal(math.Ceil(share*1e4)/100, 2) + "%" }

// PercentDown writes a share that follows "at least". It rounds down, to a hundredth of a percent.
func PercentDown(share float64) string { return Decimal(math.Floor(share*1e4)/100, 2) + "%" }
