package lipp

import (
	"cmp"
	"context"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/paper/study"
	"github.com/lipp-planner/lipp/mission"
)

type (
	// StudySettings decide a study's scenarios and methods. Scenarios is needed; a nil list takes the paper's setting.
	StudySettings = study.Settings
	// StudyReport holds the headlines of studies. It marshals to JSON, and WriteText lays it out for people.
	StudyReport = study.Report
	// Scenario names one seeded graph of a study. Its method Mission returns it for a sample mass and an energy.
	Scenario = study.Scenario
)

// StudyOptions steer [Study].
type StudyOptions struct {
	Settings StudySettings
	// Shard, such as "3/8", plans only that part of the scenarios, for [MergeStudies].
	Shard string
	// Threads is the number of cores to use; 0 means all.
	Threads int
	// Progress, if set, is told how many scenarios are done, never twice at once.
	Progress func(done, total int)
}

// Study reruns one of the paper's experiments, figure2, mass, budget or runtime, or else all.
// It writes tables and plots into folder. After an interruption the same call resumes.
func Study(ctx context.Context, name, folder string, options StudyOptions) (*StudyReport, error) {
	job := study.Job{Folder: folder, Threads: options.Threads, Progress: options.Progress}
	var err error
	if job.Studies, err = options.Settings.For(name); err != nil {
		return nil, err
	}
	if job.Shard, err = study.ParseShard(cmp.Or(options.Shard, "1/1")); err != nil {
		return nil, err
	}
	if job.Threads < 0 {
		return nil, fault.New("", "--threads cannot be negative")
	}
	if err := needFolder(folder); err != nil {
		return nil, err
	}
	return job.Run(ctx)
}

// MergeStudies writes into folder the tables and plots of studies whose shards wrote there, or into the sources.
func MergeStudies(ctx context.Context, folder string, sources []string) (*StudyReport, error) {
	if err := needFolder(folder); err != nil {
		return nil, err
	}
	return study.Merge(ctx, folder, sources)
}

// Figure2 returns the scenario of the paper's Figure 2, with half of the energy that C-IPP uses there.
func Figure2(ctx context.Context, sampleMass float64) (*mission.Mission, error) {
	energy, err := study.Figure2Budget(ctx, sampleMass)
	if err != nil {
		return nil, err
	}
	return Scenario{}.Mission(sampleMass, energy), nil
}

func needFolder(folder string) error {
	if folder == "" {
		return fault.New("", "-o DIR is missing").WithHint("name the folder for the results")
	}
	return nil
}
