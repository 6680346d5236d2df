package miqp

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/solve"
)

const scipAnswerFile = "answer.sol"

// scipSettings are the lines of a settings file that suit the model, as docs/miqp.md measures.
// Substituting variables would turn the sum of squares back into products, which SCIP bounds poorly,
// and the two kinds of cut cost more time than they save.
const scipSettings = `presolving/donotaggr = TRUE
presolving/donotmultaggr = TRUE
separating/aggregation/freq = -1
separating/gomory/freq = -1
`

func scipCommand(given limits) (arguments []string, settings string) {
	// SCIP's gap divides by the bound where lipp's divides by the plan's variance.
	settings = scipSettings + fmt.Sprintf("limits/gap = %g\nrandomization/randomseedshift = %d\n", min(given.gap/(1-given.gap), 1e9), given.seed)
	if given.seconds > 0 {
		settings += fmt.Sprintf("limits/time = %.3f\n", given.seconds)
	}
	return []string{"-s", settingsFile, "-c", "read " + modelFile, "-c", "optimize", "-c", "write solution " + scipAnswerFile, "-c", "quit"}, settings
}

var scipStatuses = map[string]solve.Reason{
	"optimal solution found": solve.ByProof, "gap limit reached": solve.ByGap, "time limit reached": solve.ByTime,
	"user interrupt": solve.ByInterrupt, "termination signal received": solve.ByInterrupt, "memory limit reached": solve.Done,
}

// parseSCIP reads the file of SCIP's "write solution", and the bound from its log.
func parseSCIP(file []byte, log string) (answer, error) {
	lines := strings.Split(strings.ReplaceAll(string(file), "\r", ""), "\n")
	status, written := strings.CutPrefix(lines[0], "solution status: ")
	if !written {
		return answer{}, errors.New("it wrote no solution file")
	}
	if status == "infeasible" || status == "infeasible or unbounded" { // a variance is never unbounded
		return answer{infeasible: true}, nil
	}
	stopped, known := scipStatuses[status]
	if !known {
		return answer{}, fmt.Errorf("its status is %q", status)
	}
	found := answer{stopped: stopped}
	if len(lines) < 2 || !strings.HasPrefix(lines[1], "objective value:") {
		return found, nil
	}
	found.values = map[string]float64{}
	for _, line := range lines[2:] {
		if words := strings.Fields(line); len(words) >= 2 {
			value, err := strconv.ParseFloat(words[1], 64)
			if err != nil {
				return answer{}, fmt.Errorf("its solution has the line %q", line)
			}
			found.values[words[0]] = value
		}
	}
	for line := range strings.Lines(log) {
		if title, value, _ := strings.Cut(line, ":"); strings.TrimSpace(title) == "Dual Bound" {
			found.bound, _ = strconv.ParseFloat(strings.TrimSpace(value), 64) // without one, 0 is a bound
		}
	}
	return found, nil
}
