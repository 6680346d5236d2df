package linalg

// Lanes is the multiple of which the rows of RankOne, AddRows and ColumnSquares are wide.
const Lanes = 4

// RankOne adds scale × (the row's entry in column) × pivot to each row of a matrix whose rows are as wide as pivot.
func RankOne(matrix []float64, column int, scale float64, pivot []float64) {
	if len(matrix) == 0 {
		return
	}
	if len(pivot)%Lanes != 0 || len(matrix)%len(pivot) != 0 || uint(column) >= uint(len(pivot)) {
		panic("linalg: RankOne on a matrix of the wrong shape")
	}
	if accelerated {
		rankOneAVX2(matrix, column, scale, pivot)
		return
	}
	rankOnePortable(matrix, column, scale, pivot)
}

// ColumnSquares sets sums to the sum of squares of each column of a matrix whose rows are as wide as sums.
func ColumnSquares(sums, matrix []float64) {
	if len(matrix) == 0 {
		clear(sums)
		return
	}
	if len(sums)%Lanes != 0 || len(matrix)%len(sums) != 0 {
		panic("linalg: ColumnSquares on a matrix of the wrong shape")
	}
	if accelerated {
		columnSquaresAVX2(sums, matrix)
		return
	}
	columnSquaresPortable(sums, matrix)
}

// AddRows adds to sum each row of a matrix, whose rows are as wide as sum, times its factor.
func AddRows(sum, matrix, factors []float64) {
	if len(factors) == 0 || len(sum) == 0 {
		return
	}
	if len(sum)%Lanes != 0 || len(matrix) < len(sum)*len(factors) {
		panic("linalg: AddRows on a matrix of the wrong shape")
	}
	if accelerated {
		addRowsAVX2(sum, matrix, factors)
		return
	}
	addRowsPortable(sum, matrix, factors)
}

func addRowsPortable(sum, matrix, factors []float64) {
	for i, factor := range factors {
		addScaledPortable(sum, factor, matrix[i*len(sum):][:len(sum)])
	}
}

func rankOnePortable(matrix []float64, column int, scale float64, pivot []float64) {
	for width := len(pivot); len(matrix) > 0; matrix = matrix[width:] {
		addScaledPortable(matrix, scale*matrix[column], pivot)
	}
}

func columnSquaresPortable(sums, matrix []float64) {
	clear(sums)
	for width := len(sums); len(matrix) > 0; matrix = matrix[width:] {
		for i, entry := range matrix[:width] {
			sums[i] += entry * entry
		}
	}
}
