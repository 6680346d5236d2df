// Package linalg holds the inner loops of the searches. Each has a portable form, and
// one in AVX2 with FMA that is chosen at run time. GODEBUG=cpu.avx2=off selects the portable forms.
package linalg

// Dot returns the sum of x[i] × y[i] over x.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if accelerated {
		return dotAVX2(x, y)
	}
	return dotPortable(x, y)
}

// AddScaled adds a × x to y, over x.
func AddScaled(y []float64, a float64, x []float64) {
	y = y[:len(x)]
	if accelerated {
		addScaledAVX2(y, a, x)
		return
	}
	addScaledPortable(y, a, x)
}

func dotPortable(x, y []float64) float64 {
	var a, b, c, d float64
	for len(x) >= 4 && len(y) >= 4 {
		a += x[0] * y[0]
		b += x[1] * y[1]
		c += x[2] * y[2]
		d += x[3] * y[3]
		x, y = x[4:], y[4:]
	}
	for i, v := range x {
		a += v * y[i]
	}
	return (a + b) + (c + d)
}

func addScaledPortable(y []float64, a float64, x []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += a * v
	}
}
