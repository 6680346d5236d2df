package geo

// Segment is the straight line from A to B.
type Segment struct{ A, B Point }

// Length returns the distance from A to B.
func (s Segment) Length() float64 { return s.A.Distance(s.B) }

// At returns the point that lies the given share of the way along s.
func (s Segment) At(share float64) Point { return s.A.Towards(s.B, share) }

// Part returns what lies between two shares of the way along s.
func (s Segment) Part(shares [2]float64) Segment { return Segment{s.At(shares[0]), s.At(shares[1])} }

// Reversed returns s from B to A.
func (s Segment) Reversed() Segment { return Segment{s.B, s.A} }

// Direction returns that of s, with length 1.
func (s Segment) Direction() Point { return s.B.Minus(s.A).Unit() }

// Box returns the smallest Box round s.
func (s Segment) Box() Box { return Box{s.A, s.A}.With(s.B) }

// Side is positive when p lies to the left of the segment's line.
func (s Segment) Side(p Point) float64 { return s.B.Minus(s.A).Cross(p.Minus(s.A)) }

// Nearest returns the point of s that is closest to p.
func (s Segment) Nearest(p Point) Point {
	along := s.B.Minus(s.A)
	if share := p.Minus(s.A).Dot(along) / along.Dot(along); share >= 1 {
		return s.B
	} else if share > 0 {
		return s.At(share)
	}
	return s.A
}

// Distance returns how far p is from s.
func (s Segment) Distance(p Point) float64 { return s.Nearest(p).Distance(p) }

// Meets reports whether two segments have a point in common.
func (s Segment) Meets(t Segment) bool {
	return s.Side(t.A)*s.Side(t.B) <= 0 && t.Side(s.A)*t.Side(s.B) <= 0 && s.Box().Overlaps(t.Box())
}

// Sides returns the sides of every ring of the polygons, but for those without length.
func Sides(polygons ...Polygon) []Segment {
	var sides []Segment
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for i, from := range ring {
				if side := (Segment{from, ring[(i+1)%len(ring)]}); side.Length() > 0 {
					sides = append(sides, side)
				}
			}
		}
	}
	return sides
}

// Length returns the length of the line through points.
func Length(points []Point) float64 {
	length := 0.0
	for i := 1; i < len(points); i++ {
		length += points[i-1].Distance(points[i])
	}
	return length
}

// Within returns the shares of the way at which s enters and leaves b. Both are 0 if it misses b.
func (s Segment) Within(b Box) [2]float64 {
	enter, leave := 0.0, 1.0
	for _, axis := range [...][4]float64{{s.A.X, s.B.X, b.Min.X, b.Max.X}, {s.A.Y, s.B.Y, b.Min.Y, b.Max.Y}} {
		from, change, low, high := axis[0], axis[1]-axis[0], axis[2], axis[3]
		if change != 0 {
			first, second := (low-from)/change, (high-from)/change
			enter, leave = max(enter, min(first, second)), min(leave, max(first, second))
		} else if from < low || from > high {
			return [2]float64{}
		}
	}
	if enter > leave {
		return [2]float64{}
	}
	return [2]float64{enter, leave}
}
