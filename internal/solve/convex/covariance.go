package convex

import "github.com/lipp-planner/lipp/internal/base/linalg"

// siteCovariance is one field's covariance among a posterior's slots.
//
// Most of its rows are never read. So it only notes each rank-one update, and works a row out when that is needed:
// from its parent's row, or without a parent from base.
type siteCovariance struct {
	slots, width int
	parent       *siteCovariance
	base         []float64
	// An update adds its noted row times itself and its scale.
	noted, scales, factors []float64
	latest                 []int32 // by slot, the number of its last update, counted from 1; 0 if it has none

	// Followers have only the kept slots, unless that is empty. The rows that they have asked for are saved for their siblings.
	kept    []int16
	saved   []float64
	savedAt []int32 // by a follower's slot, where its row ends in saved; 0 if it is not there
}

// padded rounds a number of slots up for the vector kernels.
func padded(slots int) int { return max(1, (slots+linalg.Lanes-1)/linalg.Lanes) * linalg.Lanes }

// mostNoted is how many updates are noted before they are applied to all rows.
func (c *siteCovariance) mostNoted() int { return max(2*c.width, 16) }

// begin makes c the covariance of parent's followers or, with no parent, that in base.
func (c *siteCovariance) begin(parent *siteCovariance, slots int) {
	c.parent, c.slots, c.width = parent, slots, padded(slots)
	c.noted, c.scales = resized(c.noted, c.mostNoted()*c.width)[:0], c.scales[:0]
	c.kept, c.savedAt, c.latest = c.kept[:0], c.savedAt[:0], resized(c.latest, slots)
	clear(c.latest)
}

// reset makes c the given sites' part of a covariance among so many.
func (c *siteCovariance) reset(covariance []float64, all int, sites []int16) {
	c.begin(nil, len(sites))
	c.base = resized(c.base, c.slots*c.width)
	for slot, v := range sites {
		gather(c.base[slot*c.width:][:c.width], covariance[int(v)*all:], sites)
	}
}

// appendRow appends a slot's row as it is now. It starts from the slot's latest noted row, if there is one.
func (c *siteCovariance) appendRow(to []float64, slot int) []float64 {
	first := int(c.latest[slot]) - 1
	switch {
	case first >= 0:
		to = append(to, c.noted[first*c.width:][:c.width]...)
	case c.parent != nil:
		to, first = append(to, c.parent.followersRow(slot)...), 0
	default:
		to, first = append(to, c.base[slot*c.width:][:c.width]...), 0
	}
	noted := c.noted[first*c.width:]
	c.factors = resized(c.factors, len(c.scales)-first)
	for i, scale := range c.scales[first:] {
		c.factors[i] = scale * noted[i*c.width+slot]
	}
	linalg.AddRows(to[len(to)-c.width:], noted, c.factors)
	return to
}

// followersRow returns a row as the followers have it, by their slots.
func (c *siteCovariance) followersRow(slot int) []float64 {
	own, width := slot, c.width
	if len(c.kept) > 0 {
		own, width = int(c.kept[slot]), padded(len(c.kept))
	}
	if len(c.savedAt) == 0 {
		c.saved, c.savedAt = resized(c.saved, c.slots*c.width)[:0], resized(c.savedAt, c.slots)
		clear(c.savedAt)
	}
	if c.savedAt[slot] == 0 {
		begin := len(c.saved)
		if c.saved = c.appendRow(c.saved, own); len(c.kept) > 0 {
			gather(c.saved[begin:][:width], c.saved[begin:], c.kept)
			c.saved = c.saved[:begin+width]
		}
		c.savedAt[slot] = int32(len(c.saved))
	}
	return c.saved[int(c.savedAt[slot])-width:][:width]
}

// keepOnly gives followers only the given slots.
func (c *siteCovariance) keepOnly(keep []int16) {
	c.kept, c.savedAt = append(c.kept[:0], keep...), c.savedAt[:0]
}

// shift adds precision at a slot. The covariance changes by scale times the pivot row with itself.
func (c *siteCovariance) shift(slot int, precision float64) (pivot []float64, scale float64) {
	if len(c.scales) >= c.mostNoted() {
		c.applyNoted()
	}
	c.noted, c.savedAt = c.appendRow(c.noted, slot), c.savedAt[:0]
	pivot = c.noted[len(c.noted)-c.width:]
	scale = -precision / (1 + precision*max(0, pivot[slot]))
	c.scales = append(c.scales, scale)
	c.latest[slot] = int32(len(c.scales))
	return pivot, scale
}

func (c *siteCovariance) applyNoted() {
	rows := resized(c.base, c.slots*c.width)[:0] // each row reads only its own old one
	for slot := range c.slots {
		rows = c.appendRow(rows, slot)
	}
	c.base = rows
	c.begin(nil, c.slots)
}
