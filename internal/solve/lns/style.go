package lns

// style holds the settings that depend on the kind of field. Temperatures are in stops' worth.
type style struct {
	// A raw plan is melted, and one that has been annealed before is only softened.
	melt, soften heat
	// Drift ends at driftCold. Steps then go from afterDrift to cold.
	driftCold, afterDrift, cold float64
	// turns and slides weigh those moves of drift against the others, which weigh about 4.
	turns, slides float64

	// effort × stops² is about the steps that one more entrant is worth.
	effort float64
	// stepsPerSecond sizes the field of entrants for a run by the clock.
	stepsPerSecond float64

	// longString is the most stops that one cut takes, and farSites how many sites from anywhere a step tries.
	longString, farSites float64
	// grafts is the share of the steps that copy from a donor.
	grafts float64
	// stretch is the most stops' worth of budget by which a step overfills before it trims.
	stretch float64
	// floor is the most that a step asks of a sample, as a multiple of what its share of the budget is worth.
	floor float64
}

// heat says how an annealing starts.
type heat struct {
	// driftShare is the share of the effort that goes to drift, which starts at driftHot.
	driftShare, driftHot float64
	// hot is where steps start if there is no drift.
	hot float64
}

// correlated is for fields in which a sample stands in for its neighbours, so that plans differ by a fraction of a stop.
var correlated = style{
	melt: heat{driftShare: 0.6, driftHot: 0.34, hot: 0.5}, soften: heat{driftShare: 0.45, driftHot: 0.08, hot: 0.15},
	driftCold: 0.013, afterDrift: 0.025, cold: 0.008, turns: 10, slides: 0.6,
	effort: 0.2, stepsPerSecond: 25_000,
	longString: 16, farSites: 4, grafts: 0.15, stretch: 4.5, floor: 0.8,
}

// independent is for sites that tell nothing about each other. Whole clusters must come and go, so it is far hotter.
var independent = style{
	melt: heat{driftShare: 0.5, driftHot: 2.5, hot: 5}, soften: heat{driftShare: 0.2, driftHot: 0.6, hot: 1.5},
	driftCold: 0.2, afterDrift: 0.4, cold: 0.1, turns: 4, slides: 0.3,
	effort: 0.04, stepsPerSecond: 80_000,
	longString: 64, farSites: 2, grafts: 0.4, stretch: 5, floor: 1.6,
}
