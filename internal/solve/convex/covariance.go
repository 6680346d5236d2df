package convex

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// siteCovariance is one field's covariance among a posterior's slots.
//
// Most of its rows are never read. So it only notes each rank-one update, and works a row out when that is needed:
// from its parent's row, or without a parent from base.
type siteCovariance struct {
	slots, width int
	widest       int // the width with all of the prior's sites
	parent       *siteCovariance
	base         []float64

	// An update adds its noted row times itself and its scale. noted lies in block, after the parent's if there is room.
	noted, scales, factors []float64
	block                  *block
	first                  block   // empty; it leads to the blocks of a dive that begins at c
	latest                 []int32 // by slot, the number of its last update, counted from 1; 0 if it has none

	// Followers have only the kept slots, unless that is empty. The rows that they ask for are saved for their siblings.
	kept    []int16
	saved   [][]float64
	savedAt []int32 // by a follower's slot, its place in saved, counted from 1; 0 if it is not there
}

// block is part of a stack of noted rows that a whole dive shares. Fresh memory for each level would cost more than the updates.
type block struct {
	rows []float64
	next *block
}

// padded rounds a number of slots up for the vector kernels.
func padded(slots int) int { return max(1, (slots+linalg.Lanes-1)/linalg.Lanes) * linalg.Lanes }

// mostNoted is how many updates are noted, in rows so wide, before they are applied to all rows.
func mostNoted(width int) int { return max(3*width, 16) }

// reset makes c the given sites' part of a covariance among so many.
func (c *siteCovariance) reset(covariance []float64, all int, sites []int16) {
	c.parent, c.widest, c.block, c.noted = nil, padded(all), &c.first, nil
	c.begin(len(sites))
	c.base = resized(c.base, c.slots*c.width)
	for slot, v := range sites {
		gather(c.base[slot*c.width:][:c.width], covariance[int(v)*all:], sites)
	}
}

// follow makes c the covariance that parent gives its followers, who have so many slots.
func (c *siteCovariance) follow(parent *siteCovariance, slots int) {
	c.parent, c.widest, c.block, c.noted = parent, parent.widest, parent.block, parent.noted[len(parent.noted):]
	c.begin(slots)
}

// begin empties the notes and the saved rows.
func (c *siteCovariance) begin(slots int) {
	c.slots, c.width = slots, padded(slots)
	if cap(c.noted) < mostNoted(c.width)*c.width {
		if c.block.next == nil {
			c.block.next = &block{}
		}
		c.block = c.block.next
		c.block.rows = resized(c.block.rows, 2*mostNoted(c.widest)*c.widest)
		c.noted = c.block.rows
	}
	c.noted, c.scales, c.latest = c.noted[:0], c.scales[:0], resized(c.latest, slots)
	c.kept, c.savedAt = c.kept[:0], c.savedAt[:0]
	clear(c.latest)
}

// appendRow appends a slot's row as it is now. It starts from the slot's latest noted row, if there is one.
func (c *siteCovariance) appendRow(to []float64, slot int) []float64 {
	first := max(0, int(c.latest[slot])-1)
	noted := c.noted[first*c.width:]
	switch {
	case c.latest[slot] > 0:
		to = append(to, noted[:c.width]...)
	case c.parent == nil:
		to = append(to, c.base[slot*c.width:][:c.width]...)
	default:
		to = append(to, c.parent.savedRow(slot)...)
	}
	c.factors = resized(c.factors, len(c.scales)-first)
	for i, scale := range c.scales[first:] {
		c.factors[i] = scale * noted[i*c.width+slot]
	}
	linalg.AddRows(to[len(to)-c.width:], noted, c.factors)
	return to
}

// savedRow returns a row as the followers have it, by their slots.
func (c *siteCovariance) savedRow(slot int) []float64 {
	if len(c.savedAt) == 0 {
		c.saved, c.savedAt = c.saved[:0], resized(c.savedAt, c.slots)
		clear(c.savedAt)
	}
	if c.savedAt[slot] == 0 {
		c.saved = slices.Grow(c.saved, 1)[:len(c.saved)+1] // with the memory of the row that was there
		row := &c.saved[len(c.saved)-1]
		if *row = resized(*row, c.widest)[:0]; len(c.kept) == 0 {
			*row = c.appendRow(*row, slot)
		} else {
			wide := c.appendRow(*row, int(c.kept[slot]))
			*row = wide[:padded(len(c.kept))]
			gather(*row, wide, c.kept)
		}
		c.savedAt[slot] = int32(len(c.saved))
	}
	return c.saved[c.savedAt[slot]-1]
}

// keepOnly gives followers only the given slots.
func (c *siteCovariance) keepOnly(keep []int16) {
	c.kept, c.savedAt = append(c.kept[:0], keep...), c.savedAt[:0]
}

// shift adds precision at a slot. The covariance changes by scale times the pivot row with itself.
func (c *siteCovariance) shift(slot int, precision float64) (pivot []float64, scale float64) {
	if len(c.scales) >= mostNoted(c.width) {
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
	c.parent, c.base = nil, rows
	c.begin(c.slots)
}
