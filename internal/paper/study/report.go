package study

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/base/safefile"
)

// Report says what a call did, as lipp study --json prints it.
type Report struct {
	// Planned counts the scenarios that this call planned, and Resumed those that it found finished.
	Planned int `json:"planned"`
	Resumed int `json:"resumed"`
	// Studies is empty for a shard.
	Studies []Findings `json:"studies"`
}

// Findings are the headlines of one study.
type Findings struct {
	Study     string `json:"study"`
	Scenarios int    `json:"scenarios"`
	Runs      int    `json:"runs"`
	// Unproven counts the runs of LIPP and C-IPP that the time limit cut short.
	Unproven int      `json:"unproven"`
	Files    []string `json:"files"`

	headlines string
}

// WriteText writes the report for people.
func (r *Report) WriteText(w io.Writer) error {
	for _, f := range r.Studies {
		proof := "every plan of LIPP and C-IPP is proven"
		if f.Unproven > 0 {
			proof = strconv.Itoa(f.Unproven) + " of LIPP and C-IPP are NOT proven"
		}
		fmt.Fprintf(w, "%s: %d runs, and %s\n%s  Files: %s\n\n", f.Study, f.Runs, proof, f.headlines, format.Text(strings.Join(f.Files, " ")))
	}
	fmt.Fprintf(w, "Scenarios planned: %d. Finished earlier: %d.\n", r.Planned, r.Resumed)
	if len(r.Studies) == 0 {
		fmt.Fprintln(w, "When every shard has finished, lipp study merge writes the tables and plots.")
	}
	return nil
}

// write saves the tables and plots of finished studies.
func (r *Report) write(ctx context.Context, folder string, studies []*progress) error {
	type file struct {
		path string
		fill func(io.Writer) error
	}
	var files []file
	for _, study := range studies {
		s, err := summarise(study)
		if err != nil {
			return err
		}
		found := s.findings()
		add := func(name string, fill func(io.Writer) error) {
			files, found.Files = append(files, file{filepath.Join(folder, name), fill}), append(found.Files, name)
		}
		add(study.settings.Study+"-runs.csv", study.writeCSV)
		if study.settings.Study != Figure2 {
			add(study.settings.Study+"-summary.csv", s.writeCSV)
		}
		for _, plot := range s.plots() {
			add(plot.name+".svg", plot.SVG)
			add(plot.name+".png", plot.PNG)
		}
		r.Studies = append(r.Studies, found)
	}
	// Drawing is slow, so it runs in parallel, and the files are then replaced together.
	failures, drawn := make([]error, len(files)), make([]safefile.File, len(files))
	err := parallel.For(ctx, len(files), func(i int) {
		var content bytes.Buffer
		failures[i] = files[i].fill(&content)
		drawn[i] = safefile.File{Path: files[i].path, Fill: safefile.Bytes(content.Bytes())}
	})
	if err = cmp.Or(cmp.Or(failures...), err); err != nil {
		return err
	}
	return safefile.WriteAll(nil, drawn...)
}

func (study *progress) writeCSV(w io.Writer) error {
	fmt.Fprintln(w, runHeader())
	for number := 1; number <= study.settings.Scenarios; number++ {
		fmt.Fprintln(w, strings.ReplaceAll(study.records[number], ";", "\n"))
	}
	return nil
}

// headline picks a few of many planners to print: the first, the reference, and the held C-IPP that does best.
func (s *summary) headline(g group) bool {
	planners := s.settings.planners()
	if len(planners) <= 4 || g.planner == planners[0] || g.planner == reference {
		return true
	}
	return g.method == cippHeld && !slices.ContainsFunc(planners, func(rival planner) bool {
		return rival.method == cippHeld && s.statistics(group{g.condition, rival}, reduction).mean > s.statistics(g, reduction).mean
	})
}

func (s *summary) findings() Findings {
	found := Findings{Study: s.settings.Study, Scenarios: s.settings.Scenarios}
	rows := [][]string{{"Sites", "Mass", "Budget share", "Method", "Reduction", "Energy", "Distance", "Median ms"}}
	for _, g := range s.groups {
		found.Runs += len(s.runs[g])
		for _, r := range s.runs[g] {
			if (r.status == unproven || r.status == notFound) && (g.method == lipp || g.method == cipp || g.method == cippHeld) {
				found.Unproven++
			}
		}
		if !s.headline(g) {
			continue
		}
		row := []string{optional(float64(g.sites)), setting(g.mass), optional(g.share), g.title()}
		for _, m := range []metric{reduction, energy, distance} {
			row = append(row, fmt.Sprintf("%.3f", s.statistics(g, m).mean))
		}
		if median := s.statistics(g, seconds).median; s.settings.Study == Runtime && !math.IsNaN(median) {
			row = append(row, fmt.Sprintf("%.2f", 1000*median))
		}
		rows = append(rows, row)
	}
	found.headlines = format.Grid("rrrlrrrr", rows)
	return found
}
