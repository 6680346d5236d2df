package miqp

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/solve"
)

const scipAnswerFile = "answer.sol"

func scip() *solver {
	return &solver{name: "SCIP", path: "scip", answerFile: scipAnswerFile, command: scipCommand, parse: parseSCIP}
}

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

// parseSCIP reads the file of SCIP's "write solution", and the bound from its log.
func parseSCIP(file []byte, log string) (answer, error) {
	lines := strings.Split(strings.ReplaceAll(string(file), "\r", ""), "\n")
	status, written := strings.CutPrefix(lines[0], "solution status: ")
	if !written {
		return answer{}, errors.New("it wrote no solution file")
	}
	var found answer
	switch status {
	case "optimal solution found":
		found.stopped = solve.ByProof
	case "gap limit reached":
		found.stopped = solve.ByGap
	case "time limit reached":
		found.stopped = solve.ByTime
	case "user interrupt", "termination signal received":
		found.stopped = solve.ByInterrupt
	case "infeasible", "infeasible or unbounded": // a variance is never unbounded
		return answer{infeasible: true}, nil
	case "memory limit reached":
		found.stopped = solve.Done
	default:
		return answer{}, fmt.Errorf("its status is %q", status)
	}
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
