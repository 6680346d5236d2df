package miqp

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve"
)

// mockGurobi puts a gurobi_cl alone on the PATH. Its nth call writes the nth answer, unless that is empty,
// and keeps its arguments and model in the returned folder as call1, model1 and so on.
func mockGurobi(t *testing.T, answers ...string) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("skipped: the mock is a shell script")
	}
	folder := t.TempDir()
	script := fmt.Sprintf(`#!/bin/sh
n=1
while [ -e "%[1]s/call$n" ]; do n=$((n + 1)); done
echo "$@" > "%[1]s/call$n"
for word; do case $word in ResultFile=*) result=${word#*=} ;; esac; done
/bin/cp "$word" "%[1]s/model$n"
[ -s "%[1]s/answer$n" ] || { echo "ERROR 10009: No Gurobi license found"; exit 1; }
/bin/cp "%[1]s/answer$n" "$result"
`, folder)
	err := os.WriteFile(filepath.Join(folder, "gurobi_cl"), []byte(script), 0o755)
	for i, answer := range answers {
		err = errors.Join(err, os.WriteFile(filepath.Join(folder, "answer"+strconv.Itoa(i+1)), []byte(answer), 0o644))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", folder)
	return folder
}

// gurobiAnswer has a route over line(3, ...) with so many samples at s1, and a bound on a prior of 1.
func gurobiAnswer(status, samples int, bound float64) string {
	var variables []string
	for _, name := range []string{"x(s0,s1)", "x(s1,s2)", "z(s0,1)", fmt.Sprintf("z(s1,%d)", samples), "z(s2,2)"} {
		variables = append(variables, fmt.Sprintf(`{"VarName": %q, "X": 0.9999999}`, name))
	}
	return fmt.Sprintf(`{"SolutionInfo": {"Status": %d, "ObjBound": "%g", "MIPGap": 0}, "Vars": [%s]}`, status, 100*bound, strings.Join(variables, ","))
}

func TestClaimsGoNoFurtherThanTheRescoredPlan(t *testing.T) {
	p := line(3, 5)
	variance := p.Objective.Posterior([]int{1, 1, 2})
	for _, c := range []struct {
		status       int
		given, bound float64
		stopped      solve.Reason
	}{
		{gurobiOptimal, variance, variance, solve.ByProof},
		{gurobiOptimal, 0.99 * variance, 0.99 * variance, solve.Done},
		{gurobiOptimal, 1.01 * variance, 0, solve.Done},
		{gurobiTimeLimit, 0.1, 0.1, solve.ByTime},
		{gurobiTimeLimit, -1e100, 0, solve.ByTime},
		{12, variance, 0, solve.Done},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			mockGurobi(t, gurobiAnswer(c.status, 1, c.given))
			got, err := Solve(t.Context(), p, solve.Options{})
			if err != nil || got.Variance != variance || math.Abs(got.Bound-c.bound) > 1e-12 || got.Stopped != c.stopped || got.Proven != (c.stopped == solve.ByProof) {
				t.Errorf("got %+v, %v", got, err)
			}
		})
	}
}

func TestAPlanJustOverBudgetIsRuledOutAndNeverReturned(t *testing.T) {
	p := line(3, 6-1e-7)
	folder := mockGurobi(t, gurobiAnswer(gurobiOptimal, 2, 0.1), gurobiAnswer(gurobiOptimal, 1, 0.1))
	got, err := Solve(t.Context(), p, solve.Options{Gap: 0.05, Seed: 7, Threads: 2, Deadline: time.Now().Add(time.Hour)})
	if err != nil || !slices.Equal(got.Solution.Counts(3), []int{1, 1, 2}) {
		t.Fatalf("got %+v, %v", got, err)
	}
	if model, _ := os.ReadFile(filepath.Join(folder, "model2")); !strings.Contains(string(model), "exclude(1): + z(s0,1) + x(s0,s1) + z(s1,2) + x(s1,s2) + z(s2,2) <= 4") {
		t.Errorf("the second model does not rule the first plan out:\n%s", model)
	}
	if call, _ := os.ReadFile(filepath.Join(folder, "call1")); !strings.HasPrefix(string(call), "ResultFile=answer.json MIPGap=0.05 Seed=7 Threads=2 TimeLimit=34") {
		t.Errorf("the arguments were %s", call)
	}
	mockGurobi(t, slices.Repeat([]string{gurobiAnswer(gurobiOptimal, 2, 0.1)}, 20)...)
	if _, err := Solve(t.Context(), p, solve.Options{}); !errors.Is(err, solve.ErrNoPlan) {
		t.Errorf("a solver that insists gives %v", err)
	}
}

func TestFailuresSayWhy(t *testing.T) {
	for answer, want := range map[string]string{
		``:                                 "No Gurobi license",
		`{"SolutionInfo": `:                "its solution file",
		`{"SolutionInfo": {"Status": 3}}`:  "no plan exists",
		`{"SolutionInfo": {"Status": 9}}`:  "ended before it found a plan",
		`{"Vars": [{"VarName": "other"}]}`: "holds no route",
	} {
		t.Run(want, func(t *testing.T) {
			mockGurobi(t, answer)
			if _, err := Solve(t.Context(), line(3, 5), solve.Options{}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
	t.Setenv("PATH", t.TempDir())
	_, err := Solve(t.Context(), line(3, 5), solve.Options{})
	if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(bad.Hint, "scipopt.org") {
		t.Errorf("without a solver: %v", err)
	}
}

const (
	scipSolution = "solution status: gap limit reached\r\nobjective value:   1.5\r\nx(s0,s1)     1 \t(obj:0)\r\nw(t1,s0) -0.25 \t(obj:0)\r\n"
	scipLog      = "Primal Bound       : +1.5e+00 (3 solutions)\nDual Bound         : +1.45000000000000e+00\n"
)

func TestReadsSCIPsFiles(t *testing.T) {
	got, err := parseSCIP([]byte(scipSolution), scipLog)
	if err != nil || got.stopped != solve.ByGap || got.bound != 1.45 || len(got.values) != 2 || got.values["w(t1,s0)"] != -0.25 {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err = parseSCIP([]byte("solution status: time limit reached\nno solution available\n"), ""); err != nil || got.values != nil || got.infeasible {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, settings := scipCommand(limits{gap: 0.2, seconds: 3}); !strings.Contains(settings, "limits/gap = 0.25\n") || !strings.Contains(settings, "limits/time = 3.000\n") {
		t.Errorf("a gap of 0.2 and 3 s are passed as %s", settings)
	}
}

func FuzzAnswers(f *testing.F) {
	f.Add([]byte(scipSolution), scipLog)
	f.Add([]byte(gurobiAnswer(gurobiOptimal, 1, 0.1)), "")
	m, err := Build(line(3, 5), Options{})
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, file []byte, log string) {
		for _, solver := range solvers {
			if found, err := solver.parse(file, log); err == nil {
				if route, _, err := m.read(found.values); err == nil && route[len(route)-1].Site != 2 {
					t.Errorf("the route %v does not reach the end", route)
				}
			}
		}
	})
}

func TestSCIPFindsTheOptimumOfExhaustiveSearch(t *testing.T) {
	testkit.Tool(t, "scip")
	for seed := range uint64(24) {
		p := randomProblem(seed, 1+int(seed/2%4))
		if p.Objective.Targets() > 5 || build(t, p, Options{}) == nil {
			continue
		}
		_, want := testkit.Exhaustive(p)
		got, err := Solve(t.Context(), p, solve.Options{})
		if _, impossible := errors.AsType[*solve.Infeasible](err); impossible != math.IsInf(want, 1) || !impossible && err != nil {
			t.Errorf("seed %d: got %v, want the variance %g", seed, err, want)
		} else if !impossible && (got.Bound > want*(1+tolerance) || !p.Objective.Noiseless() && got.Variance > want+tolerance*p.Objective.Prior()) {
			t.Errorf("seed %d: got %+v, want the variance %g", seed, got, want)
		}
	}
}

func TestSCIPReadsEveryFormAlike(t *testing.T) {
	scip := testkit.Tool(t, "scip")
	p := line(3, 5)
	p.Names = []string{"north gate", "1e5", "採取点"}
	_, want := testkit.Exhaustive(p)
	for _, options := range []Options{{}, {PrintedObjective: true}} {
		m := build(t, p, options)
		for file, write := range map[string]func(io.Writer) error{"m.lp": m.WriteLP, "m.mps": m.WriteMPS} {
			command := exec.CommandContext(t.Context(), scip, "-s", settingsFile, "-c", "read "+file+" optimize write solution answer quit")
			command.Dir = t.TempDir()
			settings := os.WriteFile(filepath.Join(command.Dir, settingsFile), []byte(scipSettings), 0o644)
			if err := errors.Join(settings, safefile.Stream(filepath.Join(command.Dir, file), nil, write)); err != nil {
				t.Fatal(err)
			}
			log, _ := command.CombinedOutput()
			written, _ := os.ReadFile(filepath.Join(command.Dir, "answer"))
			found, err := parseSCIP(written, string(log))
			if err != nil {
				t.Fatalf("%v\n%s", err, log)
			}
			route, _, err := m.read(found.values)
			if err != nil || math.Abs(found.bound-want) > 1e-5 || math.Abs(p.Evaluate(problem.Solution{route}).Variance-want) > 1e-9 {
				t.Errorf("%s with %+v: the bound is %g, want %g (%v)", file, options, found.bound, want, err)
			}
		}
	}
}
