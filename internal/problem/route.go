package problem

import "slices"

// Stop is a site that a route touches, and what the robot does there.
// It samples first, then hands over, and last unloads if the site is one for unloading.
type Stop struct {
	Site, Samples int
	Transfers     Transfers
}

// Route lists every site that one robot touches. Each consecutive pair is an edge.
// A round trip that never leaves has one stop.
type Route []Stop

// Idle reports whether the robot stays where it is and does nothing.
func (r Route) Idle() bool {
	return !slices.ContainsFunc(r, func(stop Stop) bool { return stop != Stop{Site: r[0].Site} })
}

// Solution holds one Route for each robot.
type Solution []Route

// Clone returns a copy that shares nothing with s.
func (s Solution) Clone() Solution {
	clone := slices.Clone(s)
	for i, route := range clone {
		clone[i] = slices.Clone(route)
	}
	return clone
}

// Samples returns how many samples the team takes in all.
func (s Solution) Samples() (count int) {
	for _, route := range s {
		for _, stop := range route {
			count += stop.Samples
		}
	}
	return count
}

// Counts returns the samples that the team takes at each of so many sites.
func (s Solution) Counts(sites int) []int {
	counts := make([]int, sites)
	for _, route := range s {
		for _, stop := range route {
			counts[stop.Site] += stop.Samples
		}
	}
	return counts
}
