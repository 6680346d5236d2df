// Package ground finds the legs between sites on real ground: inside an area, round keep-out zones,
// and over an elevation map. Its networks depend on nothing but their input. docs/ground.md gives the model.
package ground

import "math"

// point is a place or a direction. Places are relative to the middle of the sites, which keeps their precision.
type point struct{ x, y float64 }

func (p point) plus(q point) point       { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point      { return point{p.x - q.x, p.y - q.y} }
func (p point) times(f float64) point    { return point{p.x * f, p.y * f} }
func (p point) dot(q point) float64      { return p.x*q.x + p.y*q.y }
func (p point) cross(q point) float64    { return p.x*q.y - p.y*q.x }
func (p point) distance(q point) float64 { return math.Sqrt(p.minus(q).dot(p.minus(q))) }
func (p point) left() point              { return point{-p.y, p.x} }
func (p point) unit() point              { return p.times(1 / math.Sqrt(p.dot(p))) }
func (p point) before(q point) bool      { return p.x < q.x || p.x == q.x && p.y < q.y }

// segment is a straight piece of a boundary or a route.
type segment struct{ a, b point }

func (s segment) length() float64    { return s.a.distance(s.b) }
func (s segment) at(t float64) point { return s.a.plus(s.b.minus(s.a).times(t)) }
func (s segment) box() box           { return box{s.a, s.a}.with(s.b) }

// side is positive when p lies to the left of the segment's line.
func (s segment) side(p point) float64 { return s.b.minus(s.a).cross(p.minus(s.a)) }

// nearest returns the point of the segment that is closest to p.
func (s segment) nearest(p point) point {
	along := s.b.minus(s.a)
	if t := p.minus(s.a).dot(along) / along.dot(along); t >= 1 {
		return s.b
	} else if t > 0 {
		return s.at(t)
	}
	return s.a
}

// meets reports whether two segments have a point in common.
func (s segment) meets(t segment) bool {
	return s.side(t.a)*s.side(t.b) <= 0 && t.side(s.a)*t.side(s.b) <= 0 && s.box().overlaps(t.box())
}

// box is an upright rectangle.
type box struct{ low, high point }

func emptyBox() box {
	far := math.Inf(1)
	return box{point{far, far}, point{-far, -far}}
}

func (b box) with(p point) box {
	return box{point{min(b.low.x, p.x), min(b.low.y, p.y)}, point{max(b.high.x, p.x), max(b.high.y, p.y)}}
}

func (b box) grown(by float64) box {
	return box{b.low.minus(point{by, by}), b.high.plus(point{by, by})}
}

func (b box) overlaps(c box) bool {
	return b.low.x <= c.high.x && c.low.x <= b.high.x && b.low.y <= c.high.y && c.low.y <= b.high.y
}

func (b box) holds(p point) bool { return b.overlaps(box{p, p}) }
func (b box) diagonal() float64  { return b.low.distance(b.high) }

// nearest returns the point of the box that is closest to p.
func (b box) nearest(p point) point {
	return point{min(max(p.x, b.low.x), b.high.x), min(max(p.y, b.low.y), b.high.y)}
}
