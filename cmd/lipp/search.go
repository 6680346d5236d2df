package main

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
)

const defaultTimeLimit = 10 * time.Second

// started is where time limits count from, so that they cover loading.
var started = time.Now()

// searchFlags are the limits of a search, which every command that plans shares.
type searchFlags struct {
	command   *cobra.Command
	timeLimit duration
	gap       share
	seed      uint64
	threads   int
	work      int64
}

// addSearchFlags gives a command --time-limit, --gap, --seed, --threads and --work.
func addSearchFlags(command *cobra.Command) *searchFlags {
	s := &searchFlags{command: command, timeLimit: duration(defaultTimeLimit)}
	flags := command.Flags()
	flags.Var(&s.timeLimit, "time-limit", "stop after this long, such as 500ms, 30 or 2m; 0 for no limit")
	flags.Var(&s.gap, "gap", "stop once the plan is proven this close to optimal, such as 0.05 or 5%")
	flags.Uint64Var(&s.seed, "seed", 0, "seed of the random choices")
	flags.IntVar(&s.threads, "threads", 0, "cores to use (default all)")
	flags.Int64Var(&s.work, "work", 0, "stop after so many steps, in place of the default time limit, so that a seed repeats its plan")
	command.PreRunE = func(*cobra.Command, []string) error {
		if s.threads < 0 || s.work < 0 {
			return fault.New("", "--threads and --work cannot be negative")
		}
		return nil
	}
	return s
}

// limit returns the time limit, or 0 for none.
func (s *searchFlags) limit() time.Duration {
	if s.work > 0 && !s.command.Flags().Changed("time-limit") {
		return 0
	}
	return time.Duration(s.timeLimit)
}

// options returns the flags for one search, with what is left of the time limit since the process started.
// Call it after loading, and just before the search.
func (s *searchFlags) options() lipp.Options {
	options := lipp.Options{Gap: float64(s.gap), Seed: s.seed, Threads: s.threads, Work: s.work}
	if limit := s.limit(); limit > 0 {
		options.TimeLimit = max(limit-time.Since(started), time.Nanosecond)
	}
	return options
}

// duration is a flag that takes Go's durations, or a bare number of seconds.
type duration time.Duration

func (d *duration) Type() string   { return "duration" }
func (d *duration) String() string { return time.Duration(*d).String() }

func (d *duration) Set(text string) error {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	parsed, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(text))
	if err != nil || parsed < 0 {
		return errors.New("give a time such as 500ms, 30 or 2m")
	}
	*d = duration(parsed)
	return nil
}

// share is a flag from 0 to 1, which may be written as a percentage.
type share float64

func (s *share) Type() string   { return "share" }
func (s *share) String() string { return strconv.FormatFloat(float64(*s), 'g', -1, 64) }

func (s *share) Set(text string) error {
	digits, percent := strings.CutSuffix(text, "%")
	parsed, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent {
		parsed /= 100
	}
	if err != nil || math.IsNaN(parsed) || parsed < 0 || parsed > 1 {
		return errors.New("give a share from 0 to 1, such as 0.05, or a percentage, such as 5%")
	}
	*s = share(parsed)
	return nil
}
