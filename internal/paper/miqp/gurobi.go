package miqp

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/solve"
)

// gurobiAnswerFile chooses Gurobi's JSON solution format, which unlike its SOL format has the status and the bound.
const gurobiAnswerFile = "answer.json"

// Gurobi's optimization status codes.
const (
	gurobiOptimal               = 2
	gurobiInfeasible            = 3
	gurobiInfeasibleOrUnbounded = 4
	gurobiTimeLimit             = 9
	gurobiInterrupted           = 11
)

func gurobiCommand(given limits) (arguments []string, settings string) {
	arguments = []string{
		"ResultFile=" + gurobiAnswerFile, "MIPGap=" + number(given.gap),
		"Seed=" + strconv.FormatUint(given.seed, 10), "Threads=" + strconv.Itoa(given.threads),
	}
	if given.seconds > 0 {
		arguments = append(arguments, fmt.Sprintf("TimeLimit=%.3f", given.seconds))
	}
	return append(arguments, modelFile), ""
}

// looseNumber is a JSON number, which some releases of Gurobi write as a string. One that cannot be read is 0.
type looseNumber float64

func (n *looseNumber) UnmarshalJSON(text []byte) error {
	if value, err := strconv.ParseFloat(strings.Trim(string(text), `"`), 64); err == nil {
		*n = looseNumber(value)
	}
	return nil
}

func parseGurobi(file []byte, log string) (answer, error) {
	if file == nil {
		switch {
		case strings.Contains(log, "Model is infeasible"):
			return answer{infeasible: true}, nil
		case strings.Contains(log, "Time limit reached"):
			return answer{stopped: solve.ByTime}, nil
		}
		return answer{}, errors.New("it wrote no solution file")
	}
	var document struct {
		SolutionInfo struct {
			Status           int
			ObjBound, MIPGap looseNumber
		}
		Vars []struct {
			VarName string
			X       looseNumber
		}
	}
	if err := json.Unmarshal(file, &document); err != nil {
		return answer{}, fmt.Errorf("its solution file: %w", err)
	}
	info := document.SolutionInfo
	found := answer{bound: float64(info.ObjBound), stopped: solve.Done}
	switch info.Status {
	case gurobiOptimal:
		// Gurobi says optimal as soon as it is within the gap that it was given.
		if found.stopped = solve.ByProof; info.MIPGap > tolerance {
			found.stopped = solve.ByGap
		}
	case gurobiInfeasible, gurobiInfeasibleOrUnbounded:
		return answer{infeasible: true}, nil
	case gurobiTimeLimit:
		found.stopped = solve.ByTime
	case gurobiInterrupted:
		found.stopped = solve.ByInterrupt
	default:
		found.bound = 0 // after numerical trouble, for one
	}
	if len(document.Vars) > 0 {
		found.values = map[string]float64{}
	}
	for _, v := range document.Vars {
		found.values[v.VarName] = float64(v.X)
	}
	return found, nil
}
