// Package geo is geometry on the plane: points, boxes and polygons.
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

// Towards returns the point that lies the given share of the way from p to q.
func (p Point) Towards(q Point, share float64) Point { return p.Plus(q.Minus(p).Times(share)) }

// Box is a rectangle along the axes.
type Box struct{ Min, Max Point }

// Bounds returns the smallest Box round points.
func Bounds(points []Point) Box {
	box := Box{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
	for _, p := range points {
		box.Min = Point{min(box.Min.X, p.X), min(box.Min.Y, p.Y)}
		box.Max = Point{max(box.Max.X, p.X), max(box.Max.Y, p.Y)}
	}
	return box
}

// Centre returns the middle of b.
func (b Box) Centre() Point { return Point{(b.Min.X + b.Max.X) / 2, (b.Min.Y + b.Max.Y) / 2} }
