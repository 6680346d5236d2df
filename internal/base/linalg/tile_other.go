//go:build !amd64

package linalg

func dotTileAVX2(*[12]float64, *[7]*float64, int) { panic("vec: AVX2 on another architecture") }
