package chart

import (
	"image/color"
	"math"
)

// Okabe and Ito's colours, which readers with any common colour blindness can tell apart, and neutral ones.
var (
	Blue      = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	Vermilion = color.NRGBA{0xd5, 0x5e, 0x00, 0xff}
	Green     = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	Orange    = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	Purple    = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	SkyBlue   = color.NRGBA{0x56, 0xb4, 0xe9, 0xff}
	Black     = color.NRGBA{0x1a, 0x1a, 0x1a, 0xff}
	Grey      = color.NRGBA{0x70, 0x70, 0x70, 0xff}
	White     = color.NRGBA{0xff, 0xff, 0xff, 0xff}

	// Palette lists the colours in the order in which to use them.
	Palette = [...]color.NRGBA{Blue, Vermilion, Green, Orange, Purple, SkyBlue, Black}

	gridColour = color.NRGBA{0xe4, 0xe4, 0xe4, 0xff}
)

// viridis holds evenly spaced colours of van der Walt and Smith's scale (CC0).
var viridis = [...][3]float64{
	{68, 1, 84}, {71, 45, 123}, {59, 82, 139}, {44, 114, 142}, {33, 145, 140},
	{40, 174, 128}, {94, 201, 98}, {173, 220, 48}, {253, 231, 37},
}

// Viridis returns the colour for a share from 0 to 1, on a scale that grows evenly lighter. NaN is transparent.
func Viridis(share float64) color.NRGBA {
	if math.IsNaN(share) {
		return color.NRGBA{}
	}
	place := min(max(share, 0), 1) * float64(len(viridis)-1)
	below := min(int(place), len(viridis)-2)
	mix := func(channel int) uint8 {
		return uint8(math.Round(viridis[below][channel] + (place-float64(below))*(viridis[below+1][channel]-viridis[below][channel])))
	}
	return color.NRGBA{mix(0), mix(1), mix(2), 0xff}
}
