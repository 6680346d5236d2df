package study

import (
	"context"
	"os"
	"path/filepath"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Merge writes the tables and plots of every study whose journals are in the sources or in folder itself.
func Merge(ctx context.Context, folder string, sources []string) (*Report, error) {
	known := progressByStudy{}
	for _, source := range sources {
		if _, err := os.Stat(filepath.Join(source, journalFolder)); err != nil {
			return nil, fault.New(source, "holds no study").WithHint("give the folders that lipp study wrote with -o")
		}
		if err := known.read(source); err != nil {
			return nil, err
		}
	}
	if err := known.read(folder); err != nil {
		return nil, err
	}
	var studies []*progress
	for _, name := range Names {
		if known[name] != nil {
			studies = append(studies, known[name])
		}
	}
	if studies == nil {
		return nil, fault.New(folder, "holds no study").WithHint("run the shards first, or name their folders")
	}
	report := &Report{}
	for _, study := range studies {
		if missing := study.settings.Scenarios - len(study.records); missing > 0 {
			first := 1
			for study.records[first] != "" {
				first++
			}
			return nil, fault.New("", "the %s study lacks %d of its %d scenarios, the first being number %d", study.settings.Study, missing, study.settings.Scenarios, first).
				WithHint("run the unfinished shards again: each resumes where it stopped")
		}
		report.Resumed = max(report.Resumed, study.settings.Scenarios)
	}
	if err := makeFolder(folder); err != nil {
		return nil, err
	}
	return report, report.write(ctx, folder, studies)
}
