package linalg

//go:noescape
func eliminateAVX2(dst, src, log []float64, terms []Term)

//go:noescape
func pivotAVX2(row, diagonals []float64, scale, shift float64)

//go:noescape
func dotsAVX2(out *[12]float64, x, y []float64, width int)

//go:noescape
func firstBelowAVX2(y []float64, a float64, x []float64) int

//go:noescape
func correlateAVX2(out, x, y, scale []float64, curve *Curve, fromX, fromY float64)
