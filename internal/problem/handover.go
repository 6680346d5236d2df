package problem

// cargo counts the samples aboard a robot by who took them.
type cargo struct {
	robot, own int
	others     []int // by owner; nil until the first hand-over
}

func (c *cargo) of(owner int) *int {
	if owner == c.robot {
		return &c.own
	}
	return &c.others[owner]
}

// empty takes everything off, and returns the number of samples.
func (c *cargo) empty() int {
	count := c.own
	for _, samples := range c.others {
		count += samples
	}
	c.own = 0
	clear(c.others)
	return count
}

// handOver makes a stop's transfers, leaving before collecting, and returns the load after them.
func (p *Problem) handOver(evaluation *Evaluation, aboard *cargo, stop Stop) (load float64) {
	robot, site := aboard.robot, p.Names[stop.Site]
	if aboard.others == nil {
		aboard.others = make([]int, len(p.Robots))
	}
	if !p.HandOvers {
		evaluation.breach(robot, RuleHandOver, "it hands samples over at %s, and the mission allows no hand-overs", site)
	}
	for transfer := range stop.Transfers.All() {
		held := aboard.of(transfer.Owner)
		switch {
		case transfer.Samples < 1:
			evaluation.breach(robot, RuleHandOver, "%d is no number of samples to hand over, at %s", transfer.Samples, site)
		case transfer.Partner == robot:
			evaluation.breach(robot, RuleHandOver, "it hands samples over to itself at %s", site)
		case transfer.Collect:
		case transfer.Samples > *held:
			evaluation.breach(robot, RuleHandOver, "it leaves %d of %s's samples at %s, but has %d aboard",
				transfer.Samples, p.Robots[transfer.Owner].Name, site, *held)
			*held = 0
		default:
			*held -= transfer.Samples
		}
	}
	for transfer := range stop.Transfers.All() {
		if transfer.Collect {
			*aboard.of(transfer.Owner) += transfer.Samples
		}
	}
	for owner := range p.Robots {
		load += float64(*aboard.of(owner)) * p.Robots[owner].SampleMass
	}
	return load
}

// pile names the samples of one owner that one robot leaves at a site for another. They are collected oldest first.
type pile struct{ site, giver, taker, owner int }

func pileOf(robot, site int, transfer Transfer) pile {
	if transfer.Collect {
		return pile{site, transfer.Partner, robot, transfer.Owner}
	}
	return pile{site, robot, transfer.Partner, transfer.Owner}
}

// visit is a place in a solution.
type visit struct{ robot, stop int }

// deposit is what is still there of the samples left on one visit.
type deposit struct {
	visit
	samples int
}

// match pairs what is collected with what was left. It returns the visits that each visit must wait for.
func (p *Problem) match(evaluation *Evaluation, solution Solution) map[visit][]visit {
	each := func(collect bool, do func(visit, pile, int)) {
		for robot, route := range solution {
			for i, stop := range route {
				for transfer := range stop.Transfers.All() {
					if transfer.Collect == collect && transfer.Samples > 0 {
						do(visit{robot, i}, pileOf(robot, stop.Site, transfer), transfer.Samples)
					}
				}
			}
		}
	}
	piles, awaited := map[pile][]deposit{}, map[visit][]visit{}
	each(false, func(at visit, key pile, samples int) { piles[key] = append(piles[key], deposit{at, samples}) })
	each(true, func(at visit, key pile, wanted int) {
		for wanted > 0 && len(piles[key]) > 0 {
			oldest := &piles[key][0]
			taken := min(wanted, oldest.samples)
			wanted, oldest.samples = wanted-taken, oldest.samples-taken
			awaited[at] = append(awaited[at], oldest.visit)
			if oldest.samples == 0 {
				piles[key] = piles[key][1:]
			}
		}
		if wanted > 0 {
			evaluation.breach(at.robot, RuleHandOver, "it collects %d of %s's samples at %s that %s does not leave for it",
				wanted, p.Robots[key.owner].Name, p.Names[key.site], p.Robots[key.giver].Name)
		}
	})
	each(false, func(at visit, key pile, _ int) {
		behind := 0
		for _, left := range piles[key] {
			behind += left.samples
		}
		if delete(piles, key); behind > 0 {
			evaluation.breach(at.robot, RuleHandOver, "it leaves %d of %s's samples at %s that %s never collects",
				behind, p.Robots[key.owner].Name, p.Names[key.site], p.Robots[key.taker].Name)
		}
	})
	return awaited
}

// schedule adds the waits to the times: a robot stays at a stop until all that it collects there has been left.
// Samples are left as soon as the giver has finished sampling, so two robots can swap.
func (p *Problem) schedule(evaluation *Evaluation, solution Solution) {
	awaited := p.match(evaluation, solution)
	// Each robot has reached stop next, and has so far waited for late.
	next, late := make([]int, len(solution)), make([]float64, len(solution))
	leftAt := func(at visit) float64 {
		totals := &evaluation.Totals[at.robot][at.stop]
		if at.stop == next[at.robot] {
			return totals.Depart + late[at.robot]
		}
		return totals.Depart - totals.Wait
	}
	// advance takes a robot as far as it can go, and returns the teammate that holds it up, or -1.
	advance := func(robot int) int {
		for ; next[robot] < len(solution[robot]); next[robot]++ {
			here := visit{robot, next[robot]}
			ready := leftAt(here)
			depart := ready
			for _, giver := range awaited[here] {
				if next[giver.robot] < giver.stop {
					return giver.robot
				}
				depart = max(depart, leftAt(giver)+p.Robots[giver.robot].Delay-p.Robots[robot].Delay)
			}
			totals := &evaluation.Totals[robot][here.stop]
			totals.Arrive, totals.Depart, totals.Wait = totals.Arrive+late[robot], depart, depart-ready
			late[robot] += totals.Wait
		}
		return -1
	}
	for {
		moved, stuck := false, -1
		for robot := range solution {
			before := next[robot]
			stuck = max(stuck, advance(robot))
			moved = moved || next[robot] > before
		}
		if stuck < 0 {
			return
		}
		if moved {
			continue
		}
		// Following the waits for as many steps as there are robots ends inside a circle.
		for range solution {
			stuck = advance(stuck)
		}
		evaluation.breach(stuck, RuleHandOver, "circular wait: at %s it waits for %s, which cannot get there until it moves on",
			p.Names[solution[stuck][next[stuck]].Site], p.Robots[advance(stuck)].Name)
		delete(awaited, visit{stuck, next[stuck]})
	}
}
