package linalg

// DotTile sets dots[3i+j] to the dot product of x[i] and y[j] over the indices from begin up to end.
// It loads each number once for several products, which makes it the inner loop of matrix work.
func DotTile(dots *[12]float64, x *[4][]float64, y *[3][]float64, begin, end int) {
	if !accelerated || end == begin || (end-begin)%4 != 0 {
		for i, row := range x {
			for j, column := range y {
				dots[3*i+j] = Dot(row[begin:end], column[begin:end])
			}
		}
		return
	}
	var starts [7]*float64
	for i, row := range x {
		starts[i] = &row[begin:end][0]
	}
	for j, column := range y {
		starts[4+j] = &column[begin:end][0]
	}
	dotTileAVX2(dots, &starts, end-begin)
}
