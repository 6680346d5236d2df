package linalg

// PairLanes is the number that the width of a paired row must be a multiple of.
// A paired row is two vectors of one width, end to end.
const PairLanes = 16

// Term is one paired row (h, q) of a log, with the multiples of it that Eliminate takes off.
type Term struct {
	// Offset is where the row starts in the log.
	Offset     int
	HH, GH, GQ float64
}

// Eliminate sets the paired row dst to src, (h, g), less each term:
// HH × the term's h comes off h, and GH × its h + GQ × its q comes off g. dst may be src.
func Eliminate(dst, src, log []float64, terms []Term) {
	src = src[:len(dst)]
	if len(terms) == 0 {
		copy(dst, src)
		return
	}
	if accelerated {
		eliminateAVX2(dst, src, log, terms)
		return
	}
	eliminatePortable(dst, src, log, terms)
}

func eliminatePortable(dst, src, log []float64, terms []Term) {
	copy(dst, src)
	width := len(dst) / 2
	h, g := dst[:width], dst[width:][:width]
	for _, term := range terms {
		termH, termQ := log[term.Offset:][:width], log[term.Offset+width:][:width]
		for i, x := range termH {
			h[i] -= term.HH * x
			g[i] -= term.GH*x + term.GQ*termQ[i]
		}
	}
}

// Pivot turns the paired row (h, g) into (h, q), with q = scale × (g - shift × h).
// It takes scale × h² and 2 × h × q off the two halves of diagonals.
func Pivot(row, diagonals []float64, scale, shift float64) {
	diagonals = diagonals[:len(row)]
	if accelerated {
		pivotAVX2(row, diagonals, scale, shift)
		return
	}
	pivotPortable(row, diagonals, scale, shift)
}

func pivotPortable(row, diagonals []float64, scale, shift float64) {
	width := len(row) / 2
	g, first, second := row[width:][:width], diagonals[:width], diagonals[width:][:width]
	for i, h := range row[:width] {
		q := scale * (g[i] - shift*h)
		g[i] = q
		first[i] -= scale * h * h
		second[i] -= 2 * h * q
	}
}

// FirstBelow returns the first i at which a + x[i] < y[i], or len(x).
func FirstBelow(y []float64, a float64, x []float64) int {
	y = y[:len(x)]
	if accelerated {
		return firstBelowAVX2(y, a, x)
	}
	return firstBelowPortable(y, a, x)
}

func firstBelowPortable(y []float64, a float64, x []float64) int {
	y = y[:len(x)]
	for i, value := range x {
		if a+value < y[i] {
			return i
		}
	}
	return len(x)
}
