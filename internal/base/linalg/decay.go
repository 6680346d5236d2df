package linalg

import "math"

// Curve is a correlation as a function of r = min(distance × PerDistance, Most):
// (1 + P1 r + P2 r² + P3 r³) × exp(E1 r + E2 r²). The exponent must stay between -700 and 0.
type Curve struct {
	PerDistance, Most float64
	P1, P2, P3        float64
	E1, E2            float64
}

// Correlate sets out[i] to scale[i] × the curve at the distance from (fromX, fromY) to (x[i], y[i]).
// The vector form is within 1e-13 of the portable one.
func Correlate(out, x, y, scale []float64, curve *Curve, fromX, fromY float64) {
	x, y, scale = x[:len(out)], y[:len(out)], scale[:len(out)]
	done := 0
	if accelerated && len(out) >= 4 {
		done = len(out) &^ 3
		correlateAVX2(out[:done], x, y, scale, curve, fromX, fromY)
	}
	correlatePortable(out[done:], x[done:], y[done:], scale[done:], curve, fromX, fromY)
}

func correlatePortable(out, x, y, scale []float64, c *Curve, fromX, fromY float64) {
	for i := range out {
		dx, dy := x[i]-fromX, y[i]-fromY
		r := min(math.Sqrt(dx*dx+dy*dy)*c.PerDistance, c.Most)
		out[i] = scale[i] * (1 + r*(c.P1+r*(c.P2+r*c.P3))) * math.Exp(r*(c.E1+r*c.E2))
	}
}
