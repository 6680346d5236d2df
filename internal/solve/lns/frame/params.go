package frame

// Params holds the settings of the frame. Each annealer has its own, as a part of its parameters.
type Params struct {
	// StepsPerStart × stops × (stops + 30) is about the steps that one more start of the tournament is worth.
	StepsPerStart float64
	// StepsPerSecond sizes the tournament of a run by the clock.
	StepsPerSecond float64
	// A first plan is annealed for FirstStepsPerStop, but at most FirstSteps, whatever the effort of the run.
	FirstStepsPerStop, FirstSteps int
	// Mirrors has the better round trips also enter the tournament reversed, which annealing seldom does by itself.
	Mirrors bool

	// Up to MostInOnePool sites, all covariances are kept. Beyond that, a window opens WindowStops stops among
	// WindowSites sites. A first plan is made in windows of FirstSites, which are spread over the whole mission.
	MostInOnePool, WindowStops, WindowSites, FirstSites int

	// A cut takes up to ShortString stops in a row or, with the chance LongCut, up to LongString.
	ShortString, LongString int
	LongCut                 float64
	// FarCut is the chance that a second string lies anywhere. Otherwise up to NearStrings more pass near the first.
	FarCut      float64
	NearStrings int
	// MostThinned is the most stops that thinning takes samples from, and ThinEnd the chance that one is a route's end.
	MostThinned int
	ThinEnd     float64
	// Ban is the chance that one removed site may not come back, so that a repair cannot simply undo the ruin.
	Ban float64
	// A repair tries about NearSites sites near the removed ones, and FarSites from anywhere.
	NearSites, FarSites int
	// Reversal is the share of 2-opt among random changes of order. The others are or-opt, of up to LongestShift stops.
	Reversal     float64
	LongestShift int
}
