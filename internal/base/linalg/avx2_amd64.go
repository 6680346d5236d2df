package linalg

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func addScaledAVX2(y []float64, a float64, x []float64)

//go:noescape
func rankOneAVX2(matrix []float64, column int, scale float64, pivot []float64)

//go:noescape
func columnSquaresAVX2(sums, matrix []float64)

//go:noescape
func addRowsAVX2(sum, matrix, factors []float64)

//go:noescape
func dotTileAVX2(dots *[12]float64, starts *[7]*float64, count int)

//go:noescape
func eliminateAVX2(dst, src, log []float64, terms []Term)

//go:noescape
func pivotAVX2(row, diagonals []float64, scale, shift float64)

//go:noescape
func firstBelowAVX2(y []float64, a float64, x []float64) int

//go:noescape
func correlateAVX2(out, x, y, scale []float64, curve *Curve, fromX, fromY float64)
