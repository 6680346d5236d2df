package chart

import (
	"math"
	"slices"
	"strconv"
)

// scale maps an axis's values to shares of its length.
type scale struct {
	log       bool
	low, high float64
	ticks     []float64
	labels    []string
}

func (s *scale) shows(value float64) bool {
	return math.Abs(value) < 1e300 && (!s.log || value > 1e-300)
}

func (s *scale) share(value float64) float64 {
	if s.log {
		return (math.Log(value) - math.Log(s.low)) / (math.Log(s.high) - math.Log(s.low))
	}
	return (value - s.low) / (s.high - s.low)
}

// newScale returns the scale that shows the values with a margin.
func newScale(axis Axis, values []float64) *scale {
	s := &scale{log: axis.Log}
	values = slices.Concat(values, axis.Include, axis.Ticks)
	if axis.FromZero {
		values = append(values, 0)
	}
	if values = slices.DeleteFunc(values, func(v float64) bool { return !s.shows(v) }); len(values) == 0 {
		values = []float64{1}
	}
	low, high := slices.Min(values), slices.Max(values)
	const margin = 0.04
	if s.log {
		room := max(math.Exp(margin*(math.Log(high)-math.Log(low))), 1.2)
		s.low, s.high = low/room, high*room
	} else {
		room := margin * (high - low)
		if room <= 1e-10*math.Abs(high) || room < 1e-300 {
			room = max(math.Abs(high)/10, 1e-9)
		}
		s.low, s.high = low-room, high+room
		if axis.FromZero && low == 0 {
			s.low = 0
		}
	}
	s.mark(axis.Ticks)
	copy(s.labels, axis.Names)
	return s
}

// mark sets the ticks, to round numbers unless some are given.
func (s *scale) mark(ticks []float64) {
	if ticks == nil && s.log {
		ticks = decades(s.low, s.high)
	}
	if ticks == nil {
		ticks = roundNumbers(s.low, s.high)
	}
	for _, tick := range ticks {
		if s.shows(tick) {
			s.ticks, s.labels = append(s.ticks, tick), append(s.labels, tickLabel(tick))
		}
	}
}

// roundNumbers returns up to seven multiples of 1, 2 or 5 times a power of ten.
func roundNumbers(low, high float64) []float64 {
	const most = 7
	power := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	var step float64
	for _, factor := range []float64{1, 2, 5, 10} {
		if step = factor * power; (high-low)/step < most {
			break
		}
	}
	var ticks []float64
	for i := range most {
		if tick := (math.Ceil(low/step) + float64(i)) * step; tick <= high+step*1e-9 {
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// decades returns powers of ten, with their doubles and fives where those are few, or nil for a narrow range.
func decades(low, high float64) []float64 {
	first, last := int(math.Floor(math.Log10(low))), int(math.Floor(math.Log10(high)))
	factors := []float64{1}
	if high/low < 400 {
		factors = []float64{1, 2, 5}
	}
	var ticks []float64
	for exponent := first; exponent <= last; exponent += 1 + (last-first)/8 {
		for _, factor := range factors {
			if tick := factor * math.Pow10(exponent); low <= tick && tick <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	if len(ticks) < 2 {
		return nil
	}
	return ticks
}

func tickLabel(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(math.Abs(value), 'g', 12, 64), 64)
	format := byte('f')
	if rounded != 0 && (rounded < 1e-4 || rounded >= 1e8) {
		format = 'g'
	}
	label := strconv.FormatFloat(rounded, format, -1, 64)
	if value < 0 {
		return "−" + label
	}
	return label
}
