package exact

import (
	"os"
	"strconv"
)

func knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return value
}

var (
	kRounds = int(knob("ROUNDS", 6))
	kMin    = int(knob("MIN", 1))
	kShare  = knob("SHARE", 1)
	kFloor  = knob("FLOOR", 0.5)
	kTol    = knob("TOL", 0.1)
	kStep   = knob("STEP", 0.3)
	kDet    = knob("DET", 2.5)
	kX      = knob("X", 0)
	kRise   = knob("RISE", 1)
	kKids   = knob("KIDS", 0)
	kNarrow = knob("NARROW", 1)
	kGiveUp = knob("GIVEUP", 0)
	kTheta  = knob("THETA", 0.8)
	kA      = knob("A", 0)
	kE      = knob("E", 0.5)
	kF      = knob("F", 3)
	kLong   = knob("LONG", 1)
	kB      = knob("B", 0)
	kC      = knob("C", 0.1)
)
var Stats [300][5]int
var kTrace = knob("TRACE", 0)
var kJump, kUnder = knob("JUMP", 2), knob("UNDER", 0)
var kLift, kCeil = knob("LIFT", 0.25), knob("CEIL", 0.1)
