package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Shard is one of Count equal parts of the scenarios, numbered from 1.
type Shard struct{ Index, Count int }

// ParseShard reads a shard written as "3/8".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return Shard{}, fault.New("", "--shard cannot be %q", text).WithHint("write the third of eight shards as 3/8; they count from 1")
	}
	return Shard{index, count}, nil
}

// holds deals the scenarios out with a shift after each round. They take the sizes in turn, so without it
// one shard could get all the largest.
func (s Shard) holds(number int) bool {
	turn := number - 1
	return (turn+turn/s.Count)%s.Count == s.Index-1
}

// Job is one call of lipp study.
type Job struct {
	Folder  string
	Studies []Settings
	Shard   Shard
	// Threads is the number of scenarios planned at once; 0 for one a core.
	Threads int
	// Progress, if set, is told how many of the shard's scenarios are done, never twice at once.
	Progress func(done, total int)
}

// task is a scenario number with the studies that still need it.
type task struct {
	number  int
	studies []*progress
}

// Run plans the scenarios that the folder's journals lack. Unless it is one shard of several, it then writes the tables and plots.
func (j *Job) Run(ctx context.Context) (*Report, error) {
	known, studies := progressByStudy{}, []*progress{}
	for _, settings := range j.Studies {
		known[settings.Study] = &progress{settings: settings, records: map[int]string{}}
		studies = append(studies, known[settings.Study])
	}
	if err := known.read(j.Folder); err != nil {
		return nil, err
	}
	if err := makeFolder(filepath.Join(j.Folder, journalFolder)); err != nil {
		return nil, err
	}
	tasks, total := j.tasks(studies)
	report := &Report{Planned: len(tasks), Resumed: total - len(tasks), Studies: []Findings{}}
	err := j.work(ctx, tasks, total)
	for _, study := range studies {
		err = errors.Join(err, study.close())
	}
	if err != nil && ctx.Err() != nil {
		return nil, errors.New("interrupted; the finished scenarios are kept, and the same command resumes")
	} else if err != nil {
		return nil, err
	}
	if j.Shard.Count > 1 {
		return report, nil
	}
	return report, report.write(ctx, j.Folder, studies)
}

func makeFolder(path string) error {
	if err := os.MkdirAll(path, 0o755); err != nil {
		return fault.New(path, "cannot be made a folder: %v", errors.Unwrap(err))
	}
	return nil
}

// tasks returns what is left to do, and the number of scenarios in the shard.
func (j *Job) tasks(studies []*progress) (tasks []task, total int) {
	last := 0
	for _, study := range studies {
		last = max(last, study.settings.Scenarios)
	}
	for number := 1; number <= last; number++ {
		if !j.Shard.holds(number) {
			continue
		}
		total++
		next := task{number: number}
		for _, study := range studies {
			if number <= study.settings.Scenarios && study.records[number] == "" {
				next.studies = append(next.studies, study)
			}
		}
		if next.studies != nil {
			tasks = append(tasks, next)
		}
	}
	return tasks, total
}

func (j *Job) work(ctx context.Context, tasks []task, total int) error {
	queue := make(chan task, len(tasks))
	for _, task := range tasks {
		queue <- task
	}
	close(queue)
	var mutex sync.Mutex // for the studies, and the count of what is done
	keep := func(study *progress, number int, record string) error {
		mutex.Lock()
		defer mutex.Unlock()
		return study.keep(j, number, record)
	}
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	done := total - len(tasks)
	var workers sync.WaitGroup
	for range min(cmp.Or(j.Threads, runtime.GOMAXPROCS(0)), len(tasks)) {
		workers.Go(func() {
			for task := range queue {
				if err := task.do(ctx, keep); err != nil {
					fail(err)
					return
				}
				mutex.Lock()
				if done++; j.Progress != nil {
					j.Progress(done, total)
				}
				mutex.Unlock()
			}
		})
	}
	workers.Wait()
	if done == total {
		return nil
	}
	return context.Cause(ctx)
}

func (t task) do(ctx context.Context, keep func(study *progress, number int, record string) error) error {
	trials := map[Scenario]*trial{}
	for _, study := range t.studies {
		scenario := study.settings.scenario(t.number)
		if trials[scenario] == nil {
			trial, err := newTrial(ctx, scenario)
			if err != nil {
				return err
			}
			trials[scenario] = trial
		}
		lines, err := trials[scenario].runs(ctx, &study.settings)
		if err != nil {
			return fmt.Errorf("scenario %d of the %s study: %w", t.number, study.settings.Study, err)
		}
		if err := keep(study, t.number, strings.Join(lines, ";")); err != nil {
			return err
		}
	}
	return nil
}
