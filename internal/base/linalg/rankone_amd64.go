package linalg

//go:noescape
func rankOneAVX2(matrix []float64, column int, scale float64, pivot []float64)

//go:noescape
func columnSquaresAVX2(sums, matrix []float64)

//go:noescape
func addRowsAVX2(sum, matrix, factors []float64)
