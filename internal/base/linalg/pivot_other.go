//go:build !amd64

package linalg

func eliminateAVX2(dst, src, log []float64, terms []Term) { eliminatePortable(dst, src, log, terms) }
func pivotAVX2(row, diagonals []float64, scale, shift float64) {
	pivotPortable(row, diagonals, scale, shift)
}
func dotsAVX2(out *[12]float64, x, y []float64, width int)   { dotsPortable(out, x, y, width) }
func firstBelowAVX2(y []float64, a float64, x []float64) int { return firstBelowPortable(y, a, x) }

func correlateAVX2(out, x, y, scale []float64, curve *Curve, fromX, fromY float64) {
	correlatePortable(out, x, y, scale, curve, fromX, fromY)
}
