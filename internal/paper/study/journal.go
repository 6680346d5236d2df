package study

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// A journal is a file of lines, each a checksum, a space and a record. The first record is a study's settings
// as JSON. Each other is a scenario's rows of the table, joined by semicolons.
//
// Every process starts files of its own and only appends to them. So shards need no locks, and all that
// a kill can leave is one torn line, which fails its checksum and is planned again.
const (
	journalFolder    = "journal"
	journalExtension = ".log"
	longestRecord    = 1 << 28
)

func withChecksum(record string) []byte {
	return fmt.Appendf(nil, "%08x %s\n", crc32.ChecksumIEEE([]byte(record)), record)
}

func checked(line []byte) (record string, whole bool) {
	sum, body, _ := bytes.Cut(line, []byte(" "))
	return string(body), string(sum) == fmt.Sprintf("%08x", crc32.ChecksumIEEE(body)) && len(body) > 0
}

// progress is what the journals hold of one study.
type progress struct {
	settings Settings
	// source is a journal with these settings; empty when they come from the command line.
	source string
	// records holds the finished scenarios by number.
	records map[int]string
	// journal is this process's own, once it has something to keep. It was last flushed to the disk at synced.
	journal *os.File
	synced  time.Time
}

// progressByStudy holds what the journals of some folders say, by the name of the study.
type progressByStudy map[string]*progress

// read takes in the journals of a study folder, which need not exist.
func (all progressByStudy) read(folder string) error {
	entries, err := os.ReadDir(filepath.Join(folder, journalFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fault.New(folder, "cannot be read as a study's folder: %v", errors.Unwrap(err))
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == journalExtension && !entry.IsDir() {
			if err := all.readFile(filepath.Join(folder, journalFolder, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

func (all progressByStudy) readFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return all.readJournal(path, file)
}

func (all progressByStudy) readJournal(path string, journal io.Reader) error {
	lines := bufio.NewScanner(journal)
	lines.Buffer(nil, longestRecord)
	lines.Scan()
	heading, whole := checked(lines.Bytes())
	if !whole {
		return lines.Err()
	}
	var settings Settings
	if err := json.Unmarshal([]byte(heading), &settings); err != nil || settings.Format != formatVersion || !slices.Contains(Names, settings.Study) || settings.check() != nil {
		return fault.New(path, "is a journal of another release of lipp").WithHint("choose another folder")
	}
	known := all[settings.Study]
	if known == nil {
		known = &progress{settings: settings, source: path, records: map[int]string{}}
		all[settings.Study] = known
	} else if difference := differ(settings, known.settings); difference != "" {
		other := "this run"
		if known.source != "" {
			other = known.source
		}
		return fault.New(path, "holds the %s study with other settings than %s: %s", settings.Study, other, difference).
			WithHint("give the same flags to resume, or choose another folder")
	}
	for lines.Scan() {
		record, whole := checked(lines.Bytes())
		first, _, _ := strings.Cut(record, ",")
		if number, err := strconv.Atoi(first); whole && err == nil && 1 <= number && number <= settings.Scenarios && known.records[number] == "" {
			known.records[number] = record
		}
	}
	return lines.Err()
}

// list writes a value, or the values of a slice, as a flag takes them.
func list(values any) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
}

// differ describes the flags in which two settings differ, or returns "".
func differ(a, b Settings) string {
	var differences []string
	for _, flag := range [][3]any{
		{"densities", a.Densities, b.Densities}, {"masses", a.Masses, b.Masses}, {"methods", a.Methods, b.Methods},
		{"samples", a.Samples, b.Samples}, {"scenarios", a.Scenarios, b.Scenarios}, {"seed", a.Seed, b.Seed},
		{"shares", a.Shares, b.Shares}, {"sites", a.Sites, b.Sites}, {"time-limit", a.TimeLimit, b.TimeLimit},
	} {
		if first, second := list(flag[1]), list(flag[2]); first != second {
			differences = append(differences, fmt.Sprintf("--%s %s against %s", flag[0], first, second))
		}
	}
	return strings.Join(differences, "; ")
}

// keep appends a finished scenario to the study's journal, which it starts if need be.
func (study *progress) keep(job *Job, number int, record string) (err error) {
	// A killed process loses nothing that it wrote. A machine that loses power may lose this much.
	const syncEvery = 10 * time.Second
	lines := withChecksum(record)
	if study.journal == nil {
		name := fmt.Sprintf("%s-%dof%d-*%s", study.settings.Study, job.Shard.Index, job.Shard.Count, journalExtension)
		if study.journal, err = os.CreateTemp(filepath.Join(job.Folder, journalFolder), name); err != nil {
			return err
		}
		_ = study.journal.Chmod(0o644)             // colleagues may merge the shards, but not every file system has modes
		heading, _ := json.Marshal(study.settings) // which check has found finite
		lines, study.synced = append(withChecksum(string(heading)), lines...), time.Now()
	}
	study.records[number] = record
	if _, err := study.journal.Write(lines); err != nil || time.Since(study.synced) < syncEvery {
		return err
	}
	study.synced = time.Now()
	return study.journal.Sync()
}

func (study *progress) close() error {
	if study.journal == nil {
		return nil
	}
	return errors.Join(study.journal.Sync(), study.journal.Close())
}
