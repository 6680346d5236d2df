package linalg

//go:noescape
func dotTileAVX2(dots *[12]float64, starts *[7]*float64, count int)
