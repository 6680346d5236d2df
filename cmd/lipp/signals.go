package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/lipp-planner/lipp/internal/base/safefile"
)

// sameSignal is how soon a second signal counts as the first again: timeout(1), for one, sends each twice.
const sameSignal = 250 * time.Millisecond

// untilSignal returns a context that the first Ctrl-C or SIGTERM ends, so that a command can save its work.
// A second one, or a hang-up, ends the process once its temporary files are gone.
func untilSignal() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		var first time.Time
		for received := range signals {
			if first.IsZero() {
				first = time.Now()
			}
			if received == syscall.SIGHUP || received == syscall.SIGQUIT || time.Since(first) > sameSignal {
				safefile.Abandon()
				dieOf(received)
			}
			cancel()
		}
	}()
	return ctx
}

// dieOf ends the process by the signal itself where the system allows, so that a shell's loop stops too.
func dieOf(received os.Signal) {
	signal.Reset()
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(received) == nil {
		time.Sleep(sameSignal)
	}
	os.Exit(exitFailed)
}
