package mission

// The largest mission that is accepted. docs/mission.md lists these.
const (
	maxSites        = 200_000
	maxTargets      = 1_000_000
	maxEdges        = 5_000_000
	maxObservations = 200_000
	maxRobots       = 64   // with one for each trip
	maxUnloading    = 1000 // under the key unload
	maxSamples      = 100  // at one site
	maxAboard       = 1_000_000
	maxNameBytes    = 200
	maxVertices     = 1_000_000 // in the area and the keep-out zones together
	maxCells        = 25_000_000
)

// Numbers stay within these magnitudes, so that no product of a few of them overflows or vanishes.
const (
	largest  = 1e30
	smallest = 1e-30
)
