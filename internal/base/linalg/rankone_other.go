//go:build !amd64

package linalg

func rankOneAVX2(matrix []float64, column int, scale float64, pivot []float64) {
	rankOnePortable(matrix, column, scale, pivot)
}

func columnSquaresAVX2(sums, matrix []float64) { columnSquaresPortable(sums, matrix) }

func addRowsAVX2(sum, matrix, factors []float64) { addRowsPortable(sum, matrix, factors) }
