package linalg

// DotTile sets dots[4j+i] to the dot product of x[i] and y[j] over the indices from begin up to end.
// It loads each number once for several products, which makes it the inner loop of matrix work.
func DotTile(dots *[12]float64, x *[4][]float64, y *[3][]float64, begin, end int) {
	if !accelerated || end == begin || (end-begin)%4 != 0 {
		dotTilePortable(dots, x, y, begin, end)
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

// Dots is DotTile for rows that lie end to end. It sets out[4i+j] to the dot product of row i of three and row j of four.
// The width is a positive multiple of 4.
func Dots(out *[12]float64, three, four []float64, width int) {
	three, four = three[:3*width], four[:4*width]
	if accelerated {
		dotTileAVX2(out, &[7]*float64{&four[0], &four[width], &four[2*width], &four[3*width], &three[0], &three[width], &three[2*width]}, width)
		return
	}
	dotTilePortable(out, &[4][]float64{four, four[width:], four[2*width:], four[3*width:]}, &[3][]float64{three, three[width:], three[2*width:]}, 0, width)
}

func dotTilePortable(dots *[12]float64, x *[4][]float64, y *[3][]float64, begin, end int) {
	x0, x1, x2, x3 := x[0][begin:end], x[1][begin:end], x[2][begin:end], x[3][begin:end]
	for j, column := range y {
		var a, b, c, d float64
		for t, value := range column[begin:end] {
			a += value * x0[t]
			b += value * x1[t]
			c += value * x2[t]
			d += value * x3[t]
		}
		dots[4*j], dots[4*j+1], dots[4*j+2], dots[4*j+3] = a, b, c, d
	}
}
