package planmap

import (
	"fmt"
	"image/color"
	"math"

	"github.com/lipp-planner/lipp/internal/base/format"
)

const (
	lineHeight = 1.4
	haloWidth  = 3
)

var (
	white      = color.NRGBA{255, 255, 255, 255}
	haloColour = color.NRGBA{255, 255, 255, 225}
	ink        = color.NRGBA{0x1c, 0x27, 0x33, 255}
	quietInk   = color.NRGBA{0x56, 0x63, 0x70, 255}
	rule       = color.NRGBA{0xd5, 0xda, 0xdf, 255}
	backdrop   = color.NRGBA{0xee, 0xef, 0xec, 255}
	earth      = color.NRGBA{0x4a, 0x3f, 0x30, 255}
	mud        = color.NRGBA{0x7a, 0x4e, 0x1e, 255}
	sand       = color.NRGBA{0xf6, 0xe6, 0xb4, 255}
	water      = color.NRGBA{0x1f, 0x4e, 0x79, 255}
	forbidden  = color.NRGBA{0x6b, 0x24, 0x3c, 255}
	alarm      = color.NRGBA{0xb4, 0x23, 0x18, 255}
)

// The ramps darken steadily, so they read in grey and to every kind of colour vision.
// They stay light enough for the routes to stand out.
var (
	uncertaintyRamp = []color.NRGBA{{0xff, 0xfd, 0xf0, 255}, {0xe3, 0xf0, 0xda, 255}, {0xb3, 0xd8, 0xcf, 255}, {0x8c, 0xb9, 0xca, 255}, {0x77, 0x98, 0xbe, 255}}
	heightRamp      = []color.NRGBA{{0xfb, 0xf8, 0xee, 255}, {0xe9, 0xdd, 0xbf, 255}, {0xcf, 0xb7, 0x91, 255}, {0xa8, 0x8c, 0x6c, 255}}
)

// routeColours follow Okabe and Ito's set, darkened to carry white figures.
// Each route also has its own outline of marker, so colour is never the only cue.
var routeColours = []color.NRGBA{
	{0xcc, 0x4e, 0x00, 255}, {0x00, 0x4f, 0x9e, 255}, {0xb0, 0x4f, 0x92, 255}, {0x20, 0x20, 0x20, 255},
	{0x00, 0x7a, 0x5a, 255}, {0x91, 0x6c, 0x00, 255}, {0x5b, 0x2d, 0x90, 255},
}

func routeColour(route int) color.NRGBA { return routeColours[route%len(routeColours)] }

// RouteColour returns the colour of a plan's route, as "#rrggbb".
func RouteColour(route int) string { return hex(routeColour(route)) }

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

// along returns the colour at a share, 0 to 1, of a ramp.
func along(ramp []color.NRGBA, share float64) color.NRGBA {
	place := share * float64(len(ramp)-1)
	i := min(int(place), len(ramp)-2)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (float64(b)-float64(a))*(place-float64(i))))
	}
	a, b := ramp[i], ramp[i+1]
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

// bands divides a range of values into steps of one colour each.
type bands struct {
	low, step float64
	count     int
	ramp      []color.NRGBA
}

// newBands covers low to high with 7 to 17 round steps.
func newBands(low, high float64, ramp []color.NRGBA) bands {
	const rounding = 1e-6
	if high-low <= rounding*math.Abs(high) {
		high = low + max(1, math.Abs(low))
	}
	step := format.RoundDown((high - low) / 6.5)
	low = step * math.Floor(low/step+rounding)
	return bands{low, step, max(2, int(math.Ceil((high-low)/step-rounding))), ramp}
}

func (b bands) level(band int) float64 { return b.low + float64(band)*b.step }

func (b bands) colour(band int) color.NRGBA { return along(b.ramp, float64(band)/float64(b.count-1)) }
