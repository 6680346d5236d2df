//go:build !amd64

package linalg

// Other processors always take the portable forms. These stubs only let the calls compile.
const accelerated, noAVX2 = false, "linalg: AVX2 on another processor"

func dotAVX2([]float64, []float64) float64                  { panic(noAVX2) }
func addScaledAVX2([]float64, float64, []float64)           { panic(noAVX2) }
func rankOneAVX2([]float64, int, float64, []float64)        { panic(noAVX2) }
func columnSquaresAVX2([]float64, []float64)                { panic(noAVX2) }
func addRowsAVX2([]float64, []float64, []float64)           { panic(noAVX2) }
func dotTileAVX2(*[12]float64, *[7]*float64, int)           { panic(noAVX2) }
func eliminateAVX2([]float64, []float64, []float64, []Term) { panic(noAVX2) }
func pivotAVX2([]float64, []float64, float64, float64)      { panic(noAVX2) }
func firstBelowAVX2([]float64, float64, []float64) int      { panic(noAVX2) }
func correlateAVX2([]float64, []float64, []float64, []float64, *Curve, float64, float64) {
	panic(noAVX2)
}
