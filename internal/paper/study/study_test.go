package study

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

func newJob(t *testing.T, folder, name string, settings Settings) *Job {
	t.Helper()
	studies, err := settings.For(name)
	if err != nil {
		t.Fatal(err)
	}
	return &Job{Folder: folder, Studies: studies, Shard: Shard{1, 1}}
}

func mustRun(t *testing.T, job *Job) *Report {
	t.Helper()
	report, err := job.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// planned runs a study in memory.
func planned(t *testing.T, name string, settings Settings) *summary {
	t.Helper()
	study := &progress{settings: newJob(t, "", name, settings).Studies[0], records: map[int]string{}}
	for number := 1; number <= study.settings.Scenarios; number++ {
		err := task{number, []*progress{study}}.do(t.Context(), func(_ *progress, number int, record string) error {
			study.records[number] = record
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	s, err := summarise(study)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// untimed returns a table without its timings.
func untimed(t *testing.T, folder, file string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(folder, file))
	if err != nil {
		t.Fatal(err)
	}
	var kept strings.Builder
	for line := range strings.Lines(string(text)) {
		if strings.HasSuffix(file, "-runs.csv") {
			kept.WriteString(line[:strings.LastIndex(line, ",")] + "\n")
		} else if !strings.Contains(line, ",seconds,") {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

func TestFigure2(t *testing.T) {
	s := planned(t, Figure2, Settings{})
	for planner, want := range map[planner][2]float64{reference: {1.2904, 19.955}, {lipp, 0}: {1.2808, 9.681}} {
		got := s.runs[group{condition{mass: 1, share: 0.5}, planner}][0]
		if got.status != proven || math.Abs(got.values[variance]-want[0]) > 5e-5 || math.Abs(got.values[energy]-want[1]) > 5e-4 {
			t.Errorf("%s has %s, want %v", planner.title(), got.line(), want)
		}
	}
}

func TestWithoutSampleMassLIPPEqualsCIPP(t *testing.T) {
	s := planned(t, Mass, Settings{Scenarios: 200, Sites: []int{4, 10, 14}, Densities: []float64{0.2, 1}, Masses: []float64{0}, Methods: []string{lipp, cipp}, Samples: []int{3}})
	for i, ours := range s.runs[group{planner: planner{lipp, 0}}] {
		if theirs := s.runs[group{planner: reference}][i]; ours.route != theirs.route || ours.status != proven || theirs.status != proven {
			t.Errorf("LIPP has %s\nC-IPP has %s", ours.line(), theirs.line())
		}
	}
}

func TestHeldBaselinesFitAndNeverBeatLIPP(t *testing.T) {
	s := planned(t, Mass, Settings{Scenarios: 30, Masses: []float64{0.1, 1}})
	for _, g := range s.groups {
		for i, r := range s.runs[g] {
			ours := s.runs[group{g.condition, planner{lipp, 0}}][i]
			if sameEnergy(g.planner) && (r.values[energy] > UsualBudget+1e-8 || g.method == cippHeld && r.values[reduction] > ours.values[reduction]+1e-8) {
				t.Errorf("%s\nbeside %s", r.line(), ours.line())
			}
		}
	}
}

func TestScenariosFollowTheSetting(t *testing.T) {
	m := Scenario{Number: 5, Sites: 20, Density: 0.15}.Mission(1, 2)
	if want := 2 * (37 + 23); len(m.Edges) != want || len(m.Targets) != 5 || m.Validate() != nil {
		t.Errorf("%d edges and %d targets (%v), want %d and 5", len(m.Edges), len(m.Targets), m.Validate(), want)
	}
	for _, site := range m.Sites {
		if diskCentre.Distance(geo.Point{X: site.X, Y: site.Y}) > diskRadius+1e-4 {
			t.Errorf("%+v is outside the disk", site)
		}
	}
}

func TestReconstructionIsKriging(t *testing.T) {
	trial, err := newTrial(t.Context(), Scenario{Number: 3, Sites: 6, Density: 1})
	if err != nil {
		t.Fatal(err)
	}
	field, counts := trial.problem.Objective[0].(*gp.Model), []int{1, 0, 3, 2, 0, 1}
	evidence := gp.Evidence{Kernel: field.Kernel, Noise: field.Noise, Mean: new(0.0)}
	for site, count := range counts {
		if count > 0 {
			evidence.Measured = append(evidence.Measured, gp.Spot{Point: field.Sites[site], Count: count, Mean: trial.survey.means[site][count-1]})
		}
	}
	kriging, err := gp.Krige(t.Context(), evidence)
	if err != nil {
		t.Fatal(err)
	}
	means, _, _ := kriging.Predict(t.Context(), field.Targets)
	squares := 0.0
	for i, target := range field.Targets {
		missed := means[i] - trueField(target.X, target.Y)
		squares += missed * missed / targetCount
	}
	if got, _, err := trial.survey.errors(counts); err != nil || math.Abs(got-math.Sqrt(squares)) > 1e-9 {
		t.Errorf("got %g, %v, want %g", got, err, math.Sqrt(squares))
	}
}

func TestIntervals(t *testing.T) {
	for degrees, want := range map[int]float64{5: 2.5706, 10: 2.2281, 30: 2.0423, 1999: 1.9612} {
		if got := student95(degrees); math.Abs(got-want) > 1e-3*want {
			t.Errorf("%d degrees give %g, want %g", degrees, got, want)
		}
	}
	if got := mean([]float64{1, 2, 3}); got.mean != 2 || math.Abs(got.high-2-4.303/math.Sqrt(3)) > 1e-12 {
		t.Errorf("the mean is %+v", got)
	}
	if got := ratio([]float64{2, 4, 8}, []float64{1, 2, 4}); got != (estimate{2, 2, 2}) {
		t.Errorf("a steady ratio is %+v", got)
	}
	if got := quantile([]float64{0, 10, 30}, 0.75); got != 20 {
		t.Errorf("the quantile is %g", got)
	}
}

var small = Settings{Scenarios: 11, Sites: []int{5, 7}, Masses: []float64{0.25}}

func TestShardsAndResumingGiveTheSameTables(t *testing.T) {
	whole, merged := t.TempDir(), t.TempDir()
	mustRun(t, newJob(t, whole, Budget, small))
	var shards []string
	for index := 1; index <= 3; index++ {
		if _, err := Merge(t.Context(), merged, shards); err == nil {
			t.Errorf("%d of 3 shards were merged", index-1)
		}
		job := newJob(t, t.TempDir(), Budget, small)
		job.Shard, job.Threads, shards = Shard{index, 3}, 1, append(shards, job.Folder)
		ctx, interrupt := context.WithCancel(t.Context())
		job.Progress = func(int, int) { interrupt() }
		if _, err := job.Run(ctx); err == nil {
			t.Error("an interrupted shard reported no error")
		}
		if report := mustRun(t, job); report.Resumed != 1 {
			t.Errorf("%d scenarios were resumed, want 1", report.Resumed)
		}
	}
	if _, err := Merge(t.Context(), merged, shards); err != nil {
		t.Fatal(err)
	}
	for _, file := range []string{"budget-runs.csv", "budget-summary.csv", "figure4.svg"} {
		if untimed(t, whole, file) != untimed(t, merged, file) {
			t.Errorf("%s differs", file)
		}
	}
}

// oneShard returns a finished job that draws no plots, with the path and content of its journal.
func oneShard(t *testing.T) (job *Job, path string, journal []byte) {
	t.Helper()
	job = newJob(t, t.TempDir(), Runtime, small)
	job.Shard = Shard{1, 2}
	mustRun(t, job)
	paths, _ := filepath.Glob(filepath.Join(job.Folder, journalFolder, "*"))
	journal, err := os.ReadFile(paths[0])
	if err != nil || len(paths) != 1 {
		t.Fatal(paths, err)
	}
	return job, paths[0], journal
}

func TestAJournalCutAnywhereKeepsItsWholeRecords(t *testing.T) {
	job, path, journal := oneShard(t)
	lines := strings.Split(string(journal), "\n")
	for length := range journal {
		known, cut := progressByStudy{}, string(journal[:length])
		if err := known.readJournal(path, strings.NewReader(cut)); err != nil {
			t.Fatal(err)
		}
		got := 0
		if known[Runtime] != nil {
			got = len(known[Runtime].records)
		}
		if want := max(0, strings.Count(string(journal[:length+1]), "\n")-1); got != want {
			t.Fatalf("cut at %d it holds %d records, want %d", length, got, want)
		}
	}
	lines[2] = strings.Replace(lines[2], "optimal", "optimum", 1)
	damaged := strings.Join(lines, "\n")
	if err := os.WriteFile(path, []byte(damaged[:len(damaged)-20]), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, want := range []int{2, 0} {
		if report := mustRun(t, job); report.Planned != want {
			t.Errorf("%d scenarios were planned again, want %d", report.Planned, want)
		}
	}
}

func TestAFolderWithOtherSettingsIsRefused(t *testing.T) {
	job, _, _ := oneShard(t)
	other := small
	other.Seed, other.Masses = 9, []float64{0.5, 1}
	_, err := newJob(t, job.Folder, Runtime, other).Run(t.Context())
	if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(bad.Message, "--masses 0.25 against 0.5,1; --seed 0 against 9") {
		t.Errorf("got %v", err)
	}
}

func TestShardsShareEverySize(t *testing.T) {
	settings := Settings{Scenarios: 72}.resolve(Runtime)
	for _, count := range []int{2, 3, 6} {
		var largest []int
		for index := 1; index <= count; index++ {
			largest = append(largest, 0)
			for number := 1; number <= settings.Scenarios; number++ {
				if (Shard{index, count}).holds(number) && settings.scenario(number).Sites == 30 {
					largest[index-1]++
				}
			}
		}
		if slices.Min(largest) != 12/count {
			t.Errorf("%d shards hold %v of the largest scenarios", count, largest)
		}
	}
}

func FuzzJournal(f *testing.F) {
	const heading = `{"study":"mass","format":1,"scenarios":1,"sites":[3],"densities":[1],"masses":[1],"methods":["lipp"],"samples":[3]}`
	f.Add(heading, (&run{scenario: 1, mass: 1, planner: planner{lipp, 0}}).line())
	f.Add(strings.Replace(heading, `"mass",`, `"figure2","shares":[1],`, 1), (&run{scenario: 1, route: "a:1 b:2"}).line())
	f.Fuzz(func(t *testing.T, heading, record string) {
		known := progressByStudy{}
		if known.readJournal("j", strings.NewReader(string(withChecksum(heading))+string(withChecksum(record)))) != nil {
			return
		}
		for _, study := range known {
			if s, err := summarise(study); err == nil && (s.findings().Runs == 0 || s.writeCSV(&strings.Builder{}) != nil || len(s.plots()) > 3) {
				t.Errorf("the summary of %q is wrong", record)
			}
		}
	})
}
