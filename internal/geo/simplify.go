package geo

// Simplify drops the points of a line that lie within tolerance of what remains, by Douglas and Peucker's method.
// Off returns how far a point is from the chord between two others. The result is a new slice.
func Simplify[T any](line []T, tolerance float64, off func(p, first, last T) float64) []T {
	kept := append([]T(nil), line[:min(1, len(line))]...)
	for first, ends := 0, []int{len(line) - 1}; first < len(line)-1; {
		last := ends[len(ends)-1]
		farthest, most := 0, tolerance
		for i := first + 1; i < last; i++ {
			if distance := off(line[i], line[first], line[last]); distance > most {
				farthest, most = i, distance
			}
		}
		if farthest > 0 {
			ends = append(ends, farthest)
		} else {
			kept, first, ends = append(kept, line[last]), last, ends[:len(ends)-1]
		}
	}
	return kept
}
