package chart

import "image/color"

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

// viridis holds evenly spaced colours of van der Walt and Smith's scale (CC0), which grows evenly lighter.
var viridis = []color.Color{
	color.NRGBA{68, 1, 84, 255}, color.NRGBA{59, 82, 139, 255}, color.NRGBA{33, 145, 140, 255},
	color.NRGBA{94, 201, 98, 255}, color.NRGBA{253, 231, 37, 255},
}
