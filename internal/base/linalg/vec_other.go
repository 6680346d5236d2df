//go:build !amd64

package linalg

const accelerated = false

func dotAVX2(x, y []float64) float64                    { return dotPortable(x, y) }
func addScaledAVX2(y []float64, a float64, x []float64) { addScaledPortable(y, a, x) }
