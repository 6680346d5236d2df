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
	return &solver{name: "SCIP", path: "scip", answerFile: scipAnswerFile, arguments: scipArguments, parse: parseSCIP}
}

func scipArguments(given limits) []string {
	commands := []string{
		// Substituting variables would turn the sum of squares back into products, which SCIP bounds poorly.
		"set presolving donotaggr TRUE", "set presolving donotmultaggr TRUE",
		// SCIP divides by the bound where lipp divides by the plan's variance.
		"set limits gap " + number(min(given.gap/(1-given.gap), 1e9)),
		"set randomization randomseedshift " + strconv.FormatUint(given.seed, 10),
	}
	if given.seconds > 0 {
		commands = append(commands, fmt.Sprintf("set limits time %.3f", given.seconds))
	}
	var arguments []string
	for _, command := range append(commands, "read "+modelFile, "optimize", "write solution "+scipAnswerFile, "quit") {
		arguments = append(arguments, "-c", command)
	}
	return arguments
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
