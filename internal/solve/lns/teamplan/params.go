package teamplan

import "github.com/lipp-planner/lipp/internal/solve/lns/frame"

// params holds the annealer's settings. Temperatures are in stops' worth, and so need no units.
type params struct {
	frame.Params

	// A new plan is annealed from hot, and one that has been annealed before from warm.
	hot, warm, cold float64
	// Each step is followed by one change of order for every visitsPerReorder visits, but at most mostReorders.
	visitsPerReorder, mostReorders int

	// The chance of each kind of change, unless one before it was chosen. The rest cut strings.
	handOver, unloading, forcing, exchanging, rearranging, varying float64
	// again is the chance of one more change in the same step.
	again float64
	// cutDrops is the chance that a cut takes unloading and hand-overs too.
	cutDrops float64
	// sitesAround is how many sites are tried around a change.
	sitesAround int

	// overfilling is the share of the steps that fill past the limits, by up to overfill visits' worth, and then trim.
	overfilling, overfill float64
	// choosy is the share of the other steps that take only samples that pay for their budget.
	choosy float64
	// A trimmed plan is filled again unless it is hopeless stops' worth short.
	hopeless float64
	// noise is the most by which a step marks ratings down. In a share blinking of the steps, each place
	// is overlooked with a chance of up to blink.
	noise, blinking, blink float64
	// credit is the mean share of its price that budget to spare counts for, up to about creditStops' worth.
	credit, creditStops float64

	// The search for a first valid plan anneals on the overrun at firstTemperature, for firstSteps for each robot.
	firstTemperature float64
	firstSteps       int
}

var settings = params{
	Params: frame.Params{
		StepsPerStart: 10, StepsPerSecond: 40_000, FirstStepsPerStop: 30, FirstSteps: 1000,
		MostInOnePool: 640, WindowStops: 160, WindowSites: 400, FirstSites: 640,
		ShortString: 4, LongString: 4, NearStrings: 2,
		MostThinned: 1, ThinEnd: 0.2, Ban: 0.2, NearSites: 4, FarSites: 4, Reversal: 0.45, LongestShift: 3,
	},
	hot: 0.3, warm: 0.15, cold: 0.01, visitsPerReorder: 8, mostReorders: 4,
	handOver: 0.25, unloading: 0.2, forcing: 0.2, exchanging: 0.15, rearranging: 0.16, varying: 0.15,
	again: 0.15, cutDrops: 0.15, sitesAround: 4,
	overfilling: 0.6, overfill: 3, choosy: 0.6, hopeless: 0.2, noise: 0.5, blinking: 0.2, blink: 0.4, credit: 0.5, creditStops: 6,
	firstTemperature: 0.03, firstSteps: 150,
}
