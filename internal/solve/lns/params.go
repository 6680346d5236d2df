package lns

import "github.com/lipp-planner/lipp/internal/problem"

// params holds the search's settings. Temperatures are in stops' worth, and so need no units.
type params struct {
	// stepsPerStart × stops × (stops + 30) is about the steps that one more start of the tournament is worth.
	stepsPerStart float64
	// stepsPerSecond sizes the tournament of a run by the clock.
	stepsPerSecond float64
	// A first plan is annealed for firstStepsPerStop, but at most firstSteps, whatever the effort of the run.
	firstStepsPerStop, firstSteps int
	// mirrors has the better round trips also enter the tournament reversed, which annealing seldom does by itself.
	mirrors bool

	// A window opens windowStops stops among windowSites sites.
	// A first plan is made in windows of firstSites, which are spread over the whole mission.
	windowStops, windowSites, firstSites int

	// A cut takes up to shortString stops in a row or, with the chance longCut, up to longString.
	shortString, longString int
	longCut                 float64
	// farCut is the chance that a second string lies anywhere. Otherwise up to nearStrings more pass near the first.
	farCut      float64
	nearStrings int
	// mostThinned is the most stops that thinning takes samples from, and thinEnd the chance that one is a route's end.
	mostThinned int
	thinEnd     float64
	// ban is the chance that one removed site may not come back, so that a repair cannot simply undo the ruin.
	ban float64
	// A repair tries about nearSites sites near the removed ones, and farSites from anywhere.
	nearSites, farSites int
	// reversal is the share of 2-opt among random changes of order. The others are or-opt, of up to longestShift stops.
	reversal     float64
	longestShift int

	// fresh is how the annealing of a new plan starts, and reheat that of one that has been annealed before.
	fresh, reheat heat
	// The Metropolis phase ends at metropolisCold. Steps then go from afterMetropolis to cold.
	metropolisCold, afterMetropolis, cold float64
	// That phase pays on plans of at least metropolisStops, given at least metropolisSteps for each.
	metropolisStops, metropolisSteps int
	// movesPerStep is the number of its moves that take about as long as one step, and count as one.
	movesPerStep int
	// The weights of its moves. Deaths outweigh births, which have more sites to choose from and would otherwise win.
	births, deaths, recounts, slides, turns float64
	// On a route that leaves the share slack of its budget, slackSlides of the turns are slides and the others are skipped.
	slack, slackSlides float64
	// slideSites is the most sites that a slide chooses among.
	slideSites int
	// A Lagrange multiplier changes by multiplierStep for each stop that its route is over its limit, or under.
	// What the budget costs rises by stiffness for each such stop.
	multiplierStep, stiffness float64

	// crossover is the share of the steps that copy up to longestCopy stops from an elite plan.
	crossover   float64
	longestCopy int
	// The shares of the other steps that begin with each ruin. The rest cut strings.
	forcing, shuffling, thinning, swappingTails float64
	// otherWays is the chance that shuffling changes a route's kind of way instead, and cutAfterShuffle that it also cuts.
	otherWays, cutAfterShuffle float64

	// overfilling is the share of the steps that fill past the limits, by up to overfill stops' worth, and then trim.
	overfilling, overfill float64
	// floor is the most that a step asks of a sample, as a multiple of what its share of the budget is worth.
	// choosy is the share of the steps that ask anything although they do not overfill.
	floor, choosy float64
	// noise is the most by which a step marks ratings down, and firstNoise the same for a new plan.
	noise, firstNoise float64
	// A step is given up if it is hopelessFilled stops' worth short once filled, or hopelessOrdered once reordered.
	hopelessFilled, hopelessOrdered float64
	// otherRoutes is the chance that a step offers more samples to a route that it has not changed.
	otherRoutes float64

	// These apply if robots drop samples on the way. The first two are the shares of the steps that change such things
	// instead of another ruin, and again is the chance of one more change in the same step.
	handingOver, unloading, again float64
	// dropSites is the number of sites that are tried around such a change.
	dropSites int
	// Each step is followed by one change of order for every stopsPerTurn stops, but at most mostTurns.
	stopsPerTurn, mostTurns int
	// The search for a first valid plan anneals on the overrun at reliefTemperature, for reliefSteps for each robot.
	reliefTemperature float64
	reliefSteps       int
}

// heat says how an annealing starts.
type heat struct {
	// metropolisShare is the share of the effort that goes to the Metropolis phase, which starts at metropolisHot.
	metropolisShare, metropolisHot float64
	// hot is where steps start without that phase.
	hot float64
}

// paramsFor returns the settings that suit a search.
func paramsFor(s *Search) *params {
	// In a correlated field a sample stands in for its neighbours, so plans differ by a fraction of a stop.
	p := &params{
		stepsPerStart: 0.2, stepsPerSecond: 25_000, firstStepsPerStop: 10, firstSteps: 1500, mirrors: !s.sparse && s.carrying,
		windowStops: 32, windowSites: 112, firstSites: 384,
		shortString: 3, longString: 16, longCut: 0.07, farCut: 0.2, nearStrings: min(len(s.problem.Robots), 2),
		mostThinned: 4, thinEnd: 0.1, ban: 0.35, nearSites: 10, farSites: 4, reversal: 0.55, longestShift: 3,
		fresh: heat{0.6, 0.34, 0.5}, reheat: heat{0.45, 0.08, 0.15}, metropolisCold: 0.013, afterMetropolis: 0.025, cold: 0.008,
		metropolisStops: 30, metropolisSteps: 10, movesPerStep: 85,
		births: 1.4, deaths: 1.8, recounts: 1, slides: 0.6, turns: 10, slack: 0.25, slackSlides: 0.15, slideSites: 8, multiplierStep: 0.008, stiffness: 0.15,
		crossover: 0.15, longestCopy: 40, forcing: 0.3, shuffling: 0.1, thinning: 0.1, swappingTails: 0.1,
		otherWays: 0.3, cutAfterShuffle: 0.7,
		overfilling: 0.7, overfill: 4.5, floor: 0.8, choosy: 0.3, noise: 0.38, firstNoise: 0.3,
		hopelessFilled: 2, hopelessOrdered: 0.45, otherRoutes: 0.2,
		handingOver: 0.5, unloading: 0.15, dropSites: 4, stopsPerTurn: 8, reliefTemperature: 0.03, reliefSteps: 150,
	}
	if !s.windowed() {
		// Which robot serves which region is settled early, so a team gains from more starts.
		p.stepsPerStart /= float64(min(len(s.problem.Robots), 5))
	}
	if s.independent {
		// Whole clusters must come and go, so it is far hotter.
		p.fresh, p.reheat, p.metropolisCold, p.afterMetropolis, p.cold = heat{0.5, 2.5, 5}, heat{0.2, 0.6, 1.5}, 0.2, 0.4, 0.1
		p.stepsPerSecond, p.longString, p.farSites = 80_000, 64, 2
		p.slides, p.turns, p.crossover, p.overfill, p.floor = 0.3, 4, 0.4, 5, 1.6
	}
	if s.independent || s.sparse && !s.windowed() {
		p.stepsPerStart = 0.04 // such routes are hard to reshape, so more start afresh
	}
	if !s.carrying {
		// Trips and hand-overs tie distant stops together, so windows are wide and annealings long.
		p.stepsPerStart, p.stepsPerSecond, p.firstStepsPerStop, p.firstSteps = 5, 40_000, 30, 1000
		p.windowStops, p.windowSites, p.firstSites = 160, 400, 640
		p.fresh.hot, p.reheat.hot, p.cold = 0.3, 0.25, 0.02
		p.overfilling, p.overfill, p.floor, p.forcing, p.again, p.hopelessOrdered = 0.8, 3, 0.45, 0.2, 0.15, 0.2
		if s.mayHandOver() || s.sparse {
			p.mostTurns = 2 // pickups and missing edges leave little to reorder within a trip
		}
		if s.sparse {
			p.reheat.hot, p.overfill, p.shortString, p.stepsPerStart = 0.35, 5, 4, 0.3 // small changes seldom find an edge
		}
	}
	return p
}

// mostInOnePool returns the number of sites up to which all covariances are kept.
func mostInOnePool(p *problem.Problem) int {
	if p.Carrying() {
		return 208
	}
	return 640
}
