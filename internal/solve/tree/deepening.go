package tree

import "math"

// deepening schedules the searches under lower cutoffs, as in iterative deepening. Each level is a step above the bound,
// and the step is chosen so that each search takes about twice the nodes of the last.
// Their growth also tells how many nodes the proof will take.
type deepening struct {
	// inSight is the most nodes of a proof that is worth going for at once.
	inSight float64
	step    float64
	// explored counts the nodes of all levels. Of the finished levels, first is the first that took more than fewNodes.
	explored    int64
	first, last finishedLevel
	abandoned   bool
}

type finishedLevel struct{ level, nodes float64 }

const (
	// headStart is the nodes that the proof gets first. Many small missions need no more.
	headStart = 300
	// Ratios of fewNodes or less mean little.
	fewNodes = 25
	// longestStep is a share of the gap. growth is the wanted ratio of two levels' nodes.
	longestStep, growth = 1.0 / 6, 2
	// A level is given up after overshoot times the nodes of all levels before it, or leastAllowance if that is more.
	overshoot, leastAllowance = 4, 700
	// The levels get farShare of the nodes while a proof is out of sight, and then nearShare.
	farShare, nearShare = 0.9, 0.03
)

// hasTurn reports whether the next dive is for a level, given the nodes that the proof has had.
func (d *deepening) hasTurn(proofNodes int64, bound, cutoff float64) bool {
	if d.abandoned || proofNodes < headStart || math.IsInf(cutoff, 1) || bound >= cutoff {
		return false
	}
	share, total := nearShare, float64(d.explored+proofNodes)
	if d.proofNodes(cutoff) > max(d.inSight, 20*total) {
		share = farShare
	}
	return float64(d.explored) < share*total
}

// proofNodes extrapolates the levels' nodes to the cutoff. It is +Inf until they have grown enough to tell.
func (d *deepening) proofNodes(cutoff float64) float64 {
	if d.last.nodes <= 2*d.first.nodes {
		return math.Inf(1)
	}
	return d.last.nodes * math.Pow(d.last.nodes/d.first.nodes, (cutoff-d.last.level)/(d.last.level-d.first.level))
}

func (d *deepening) nextLevel(bound, cutoff float64) float64 {
	if longest := longestStep * (cutoff - bound); d.step == 0 || d.step > longest {
		d.step = longest
	}
	return bound + d.step
}

// overshot reports whether a level that has taken so many nodes should make way for a lower one, and if so shortens the step.
func (d *deepening) overshot(nodes int64) bool {
	// The allowance grows with all that went before, so some level ends even if the least step costs a lot.
	if nodes <= max(leastAllowance, overshoot*(d.explored-nodes)) {
		return false
	}
	d.step /= 3
	return true
}

// finished sets the next step from the nodes that a level took. If that level was left undecided, no higher one can be proven.
func (d *deepening) finished(level float64, nodes int64, undecided bool) {
	ratio := max(1.01, float64(nodes+fewNodes)/(d.last.nodes+fewNodes))
	d.step *= min(max(math.Log(growth)/math.Log(ratio), 0.5), 2)
	if d.last, d.abandoned = (finishedLevel{level, float64(nodes)}), undecided; d.first.nodes <= fewNodes {
		d.first = d.last
	}
}
