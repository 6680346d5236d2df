package geo

import "math"

// Point is a position with X east and Y north: in longitude and latitude, X is the longitude.
type Point struct{ X, Y float64 }

// Distance returns how far apart p and q are.
func (p Point) Distance(q Point) float64 {
	dx, dy := p.X-q.X, p.Y-q.Y
	return math.Sqrt(dx*dx + dy*dy)
}

// Plus returns p + q.
func (p Point) Plus(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Minus returns p - q.
func (p Point) Minus(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Times returns p scaled by factor.
func (p Point) Times(factor float64) Point { return Point{p.X * factor, p.Y * factor} }

// Dot returns the dot product of p and q.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross returns the cross product of p and q, which is positive when q lies to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Length returns how far p is from the origin.
func (p Point) Length() float64 { return math.Sqrt(p.Dot(p)) }

// Unit returns p with length 1, or the origin when p is.
func (p Point) Unit() Point {
	if length := p.Length(); length > 0 {
		return p.Times(1 / length)
	}
	return p
}

// Left returns the direction p after a quarter turn to the left.
func (p Point) Left() Point { return Point{-p.Y, p.X} }

// Before orders points by X, and then by Y.
func (p Point) Before(q Point) bool { return p.X < q.X || p.X == q.X && p.Y < q.Y }

// Towards returns the point that lies the given share of the way from p to q.
func (p Point) Towards(q Point, share float64) Point { return p.Plus(q.Minus(p).Times(share)) }

// Box is a rectangle along the axes.
type Box struct{ Min, Max Point }

// Bounds returns the smallest Box round points.
func Bounds(points []Point) Box {
	box := Box{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
	for _, p := range points {
		box = box.With(p)
	}
	return box
}

// Empty reports whether b holds no point, as the Bounds of none.
func (b Box) Empty() bool { return b.Min.X > b.Max.X }

// Centre returns the middle of b.
func (b Box) Centre() Point { return Point{(b.Min.X + b.Max.X) / 2, (b.Min.Y + b.Max.Y) / 2} }

// Size returns the width and the height of b.
func (b Box) Size() Point { return b.Max.Minus(b.Min) }

// With returns the smallest Box round b and p.
func (b Box) With(p Point) Box {
	return Box{Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}, Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}}
}

// Grown returns b with a margin on each side.
func (b Box) Grown(margin float64) Box {
	return Box{b.Min.Minus(Point{margin, margin}), b.Max.Plus(Point{margin, margin})}
}

// Moved returns b shifted by offset.
func (b Box) Moved(offset Point) Box { return Box{b.Min.Plus(offset), b.Max.Plus(offset)} }

// Contains reports whether b holds p, its rim included.
func (b Box) Contains(p Point) bool {
	return p.X >= b.Min.X && p.X <= b.Max.X && p.Y >= b.Min.Y && p.Y <= b.Max.Y
}

// Ring returns the four corners of b in turn.
func (b Box) Ring() []Point { return []Point{b.Min, {b.Max.X, b.Min.Y}, b.Max, {b.Min.X, b.Max.Y}} }

// Overlaps reports whether two boxes have a point in common.
func (b Box) Overlaps(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X && b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y
}

// Diagonal returns the distance between opposite corners.
func (b Box) Diagonal() float64 { return b.Min.Distance(b.Max) }

// Nearest returns the point of b that is closest to p.
func (b Box) Nearest(p Point) Point {
	return Point{min(max(p.X, b.Min.X), b.Max.X), min(max(p.Y, b.Min.Y), b.Max.Y)}
}
