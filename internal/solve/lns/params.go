package lns

import "github.com/lipp-planner/lipp/internal/solve/lns/frame"

// params holds the annealer's settings. Temperatures are in stops' worth, and so need no units.
type params struct {
	frame.Params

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
}

// heat says how an annealing starts.
type heat struct {
	// metropolisShare is the share of the effort that goes to the Metropolis phase, which starts at metropolisHot.
	metropolisShare, metropolisHot float64
	// hot is where steps start without that phase.
	hot float64
}

// paramsFor returns the settings that suit a search.
func paramsFor(s *frame.Search) *params {
	// In a correlated field a sample stands in for its neighbours, so plans differ by a fraction of a stop.
	p := &params{
		Params: frame.Params{
			StepsPerStart: 0.2, StepsPerSecond: 25_000, FirstStepsPerStop: 10, FirstSteps: 1500, Mirrors: !s.Sparse,
			MostInOnePool: mostInOnePool, WindowStops: 32, WindowSites: 112, FirstSites: 384,
			ShortString: 3, LongString: 16, LongCut: 0.07, FarCut: 0.2, NearStrings: min(len(s.Problem.Robots), 2),
			MostThinned: 4, ThinEnd: 0.1, Ban: 0.35, NearSites: 10, FarSites: 4, Reversal: 0.55, LongestShift: 3,
		},
		fresh: heat{0.6, 0.34, 0.5}, reheat: heat{0.45, 0.08, 0.15}, metropolisCold: 0.013, afterMetropolis: 0.025, cold: 0.008,
		metropolisStops: 30, metropolisSteps: 10, movesPerStep: 85,
		births: 1.4, deaths: 1.8, recounts: 1, slides: 0.6, turns: 10, slack: 0.25, slackSlides: 0.15, slideSites: 8, multiplierStep: 0.008, stiffness: 0.15,
		crossover: 0.15, longestCopy: 40, forcing: 0.3, shuffling: 0.1, thinning: 0.1, swappingTails: 0.1,
		otherWays: 0.3, cutAfterShuffle: 0.7,
		overfilling: 0.7, overfill: 4.5, floor: 0.8, choosy: 0.3, noise: 0.38, firstNoise: 0.3,
		hopelessFilled: 2, hopelessOrdered: 0.45, otherRoutes: 0.2,
	}
	if !s.Windowed() {
		// Which robot serves which region is settled early, so a team gains from more starts.
		p.StepsPerStart /= float64(min(len(s.Problem.Robots), 5))
	}
	if s.Independent {
		// Whole clusters must come and go, so it is far hotter.
		p.fresh, p.reheat, p.metropolisCold, p.afterMetropolis, p.cold = heat{0.5, 2.5, 5}, heat{0.2, 0.6, 1.5}, 0.2, 0.4, 0.1
		p.StepsPerSecond, p.LongString, p.FarSites = 80_000, 64, 2
		p.slides, p.turns, p.crossover, p.overfill, p.floor = 0.3, 4, 0.4, 5, 1.6
	}
	if s.Independent || s.Sparse && !s.Windowed() {
		p.StepsPerStart = 0.04 // such routes are hard to reshape, so more start afresh
	}
	return p
}

const mostInOnePool = 208
