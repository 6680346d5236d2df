// Package study reruns the experiments of the paper's section VI on seeded scenarios.
//
// Workers append each finished scenario to a journal. The tables and plots are made from the journals alone,
// so a run that was resumed or spread over shards gives the same files as one that was not.
package study

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// The studies.
const (
	Figure2 = "figure2"
	Mass    = "mass"
	Budget  = "budget"
	Runtime = "runtime"
)

// Names lists the studies in the paper's order.
var Names = []string{Figure2, Mass, Budget, Runtime}

// The methods. A held baseline keeps to LIPP's energy budget. The last two need an outside solver.
const (
	lipp       = "lipp"
	cipp       = "cipp"
	greedy     = "greedy"
	cippHeld   = "cipp-held"
	greedyHeld = "greedy-held"
	lippMIQP   = "lipp-miqp"
	cippMIQP   = "cipp-miqp"
)

// Methods lists what a study can run.
var Methods = []string{lipp, cipp, greedy, cippHeld, greedyHeld, lippMIQP, cippMIQP}

// formatVersion changes when the same settings would give other runs, so that journals of two releases are never mixed.
const formatVersion = 1

// Limits on the settings.
const (
	mostScenarios = 1_000_000
	mostSites     = 200
	mostValues    = 200
	mostRuns      = 20_000_000
)

// Settings decide everything about a study's results but its timings. Lists that are nil take the study's default.
type Settings struct {
	Study     string `json:"study"`
	Format    int    `json:"format"`
	Scenarios int    `json:"scenarios"`
	Seed      uint64 `json:"seed"`
	// Scenarios take turns through every pair of Sites and Densities.
	Sites     []int     `json:"sites"`
	Densities []float64 `json:"densities"`
	// Each scenario is planned at every one of Masses, and for the budget study at every one of Shares of C-IPP's energy.
	Masses  []float64 `json:"masses"`
	Shares  []float64 `json:"shares"`
	Methods []string  `json:"methods"`
	// Samples lists the baselines' samples a site.
	Samples []int `json:"samples"`
	// TimeLimit is for each plan; 0 for none.
	TimeLimit time.Duration `json:"time-limit"`
}

// defaults returns the paper's setting for a study.
func defaults(study string) Settings {
	s := Settings{Sites: []int{10}, Densities: []float64{1}, Masses: []float64{1}, Methods: Methods[:5], Samples: []int{1, 2, mostSamples}}
	switch study {
	case Figure2:
		s.Sites, s.Shares, s.Methods, s.Samples = []int{len(figure2Sites)}, []float64{0.5}, Methods[:3], []int{mostSamples}
	case Mass:
		s.Masses = []float64{0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1}
	case Budget:
		s.Shares = []float64{1, 0.5, 0.35}
	case Runtime:
		s.Sites, s.Densities, s.Masses = []int{5, 10, 15, 20, 25, 30}, []float64{0.15}, []float64{0.001}
		s.Methods, s.Samples = Methods[:2], []int{mostSamples}
	}
	return s
}

// For returns the settings of each study that name stands for, with defaults filled in.
func (s Settings) For(name string) ([]Settings, error) {
	names := []string{name}
	if name == "all" {
		names = Names
	} else if !slices.Contains(Names, name) {
		return nil, fault.New("", "unknown study %q", name).WithHint("use %s or all", strings.Join(Names, ", "))
	}
	if s.Shares != nil && !slices.Contains(names, Budget) {
		return nil, fault.New("", "--shares is for the budget study")
	}
	if name == Figure2 && (s.Sites != nil || s.Densities != nil || s.Masses != nil || s.Methods != nil || s.Samples != nil) {
		return nil, fault.New("", "figure2 is one fixed scenario").WithHint("to vary it, write it out with: lipp study scenario figure2")
	}
	var all []Settings
	for _, name := range names {
		one := s.resolve(name)
		if err := one.check(); err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, nil
}

func (s Settings) resolve(name string) Settings {
	d := defaults(name)
	d.Study, d.Format, d.Scenarios, d.Seed, d.TimeLimit = name, formatVersion, s.Scenarios, s.Seed, s.TimeLimit
	if name == Figure2 {
		d.Scenarios = 1
		return d
	}
	d.Sites, d.Densities, d.Masses = ordered(s.Sites, d.Sites), ordered(s.Densities, d.Densities), ordered(s.Masses, d.Masses)
	d.Samples = ordered(s.Samples, d.Samples)
	if name == Budget {
		d.Shares = ordered(s.Shares, d.Shares)
		slices.Reverse(d.Shares)
	}
	if s.Methods != nil {
		d.Methods = ordered(s.Methods, nil)
		slices.SortFunc(d.Methods, func(a, b string) int { return slices.Index(Methods, a) - slices.Index(Methods, b) })
	}
	return d
}

// ordered returns the given values, or else the usual ones, sorted and each once.
func ordered[T cmp.Ordered](given, usual []T) []T {
	if given == nil {
		given = usual
	}
	return slices.Compact(slices.Sorted(slices.Values(given)))
}

func (s *Settings) check() error {
	for _, method := range s.Methods {
		if !slices.Contains(Methods, method) {
			return fault.New("", "unknown method %q", method).WithHint("choose among %s", strings.Join(Methods, ", "))
		}
	}
	err := cmp.Or(
		within("scenarios", []int{s.Scenarios}, 1, mostScenarios), within("sites", s.Sites, 2, mostSites),
		within("densities", s.Densities, 0, 1), within("masses", s.Masses, 0, 1000), within("samples", s.Samples, 1, mostSamples),
	)
	if err == nil && s.Study == Budget {
		err = within("shares", s.Shares, 0.001, 1000)
	}
	switch runs := s.Scenarios * len(s.Masses) * max(1, len(s.Shares)) * len(s.planners()); {
	case err != nil:
		return err
	case runs == 0:
		return fault.New("", "--methods is empty")
	case runs > mostRuns:
		return fault.New("", "the %s study would have %d runs, and the most is %d", s.Study, runs, mostRuns).WithHint("use fewer scenarios, masses or methods")
	}
	return nil
}

func within[T int | float64](flag string, values []T, least, most T) error {
	if len(values) == 0 || len(values) > mostValues {
		return fault.New("", "--%s takes 1 to %d values", flag, mostValues)
	}
	for _, value := range values {
		if inside := least <= value && value <= most; !inside {
			return fault.New("", "--%s cannot be %v", flag, value).WithHint("give %v to %v", least, most)
		}
	}
	return nil
}

// scenario returns the scenario of a number, from 1.
func (s *Settings) scenario(number int) Scenario {
	if s.Study == Figure2 {
		return Scenario{Seed: s.Seed, Sites: s.Sites[0], Density: 1}
	}
	turn := number - 1
	return Scenario{Seed: s.Seed, Number: number, Sites: s.Sites[turn%len(s.Sites)], Density: s.Densities[turn/len(s.Sites)%len(s.Densities)]}
}
