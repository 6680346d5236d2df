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
	kMin    = int(knob("MIN", 2))
	kShare  = knob("SHARE", 1)
	kFloor  = knob("FLOOR", 0.5)
	kTol    = knob("TOL", 0.1)
	kStep   = knob("STEP", 1)
	kDet    = knob("DET", 2)
	kX      = knob("X", 1)
	kRise   = knob("RISE", 1)
	kKids   = knob("KIDS", 0)
	kNarrow = knob("NARROW", 1)
	kGiveUp = knob("GIVEUP", 0)
	kA      = knob("A", 0)
	kB      = knob("B", 0)
	kC      = knob("C", 0)
)
