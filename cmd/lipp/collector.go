package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// postponeCollection lets the heap reach 64 MB before its first collection, and then restores the usual pace.
// Most proofs end before that, and each early collection would halt all of a search's threads to free next to nothing.
func postponeCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const firstPercent = 1600 // of the runtime's smallest heap goal, 4 MB
	usual := debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
