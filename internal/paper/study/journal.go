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
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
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

func seal(record string) []byte {
	return fmt.Appendf(nil, "%08x %s\n", crc32.ChecksumIEEE([]byte(record)), record)
}

func unseal(line []byte) (record string, whole bool) {
	sum, body, _ := bytes.Cut(line, []byte(" "))
	return string(body), string(sum) == fmt.Sprintf("%08x", crc32.ChecksumIEEE(body)) && len(body) > 0
}

// ledger is what the journals hold of one study.
type ledger struct {
	settings Settings
	// source is a journal with these settings; empty when they come from the command line.
	source string
	// records holds the finished scenarios by number.
	records map[int]string
}

// library holds the ledgers by study.
type library map[string]*ledger

// read takes in the journals of a study folder, which need not exist.
func (l library) read(folder string) error {
	entries, err := os.ReadDir(filepath.Join(folder, journalFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fault.New(folder, "cannot be read as a study's folder: %v", errors.Unwrap(err))
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == journalExtension && !entry.IsDir() {
			if err := l.readFile(filepath.Join(folder, journalFolder, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l library) readFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return l.readJournal(path, file)
}

func (l library) readJournal(path string, journal io.Reader) error {
	lines := bufio.NewScanner(journal)
	lines.Buffer(nil, longestRecord)
	lines.Scan()
	heading, whole := unseal(lines.Bytes())
	if !whole {
		return lines.Err()
	}
	var settings Settings
	if err := json.Unmarshal([]byte(heading), &settings); err != nil || settings.Format != formatVersion || !slices.Contains(Names, settings.Study) || settings.check() != nil {
		return fault.New(path, "is a journal of another release of lipp").WithHint("choose another folder")
	}
	known := l[settings.Study]
	if known == nil {
		known = &ledger{settings: settings, source: path, records: map[int]string{}}
		l[settings.Study] = known
	} else if difference := differ(settings, known.settings); difference != "" {
		other := "this run"
		if known.source != "" {
			other = known.source
		}
		return fault.New(path, "holds the %s study with other settings than %s: %s", settings.Study, other, difference).
			WithHint("give the same flags to resume, or choose another folder")
	}
	for lines.Scan() {
		record, whole := unseal(lines.Bytes())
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
	flags := func(s Settings) map[string]string {
		return map[string]string{
			"scenarios": list(s.Scenarios), "seed": list(s.Seed), "sites": list(s.Sites), "densities": list(s.Densities), "masses": list(s.Masses),
			"shares": list(s.Shares), "methods": list(s.Methods), "samples": list(s.Samples), "time-limit": list(s.TimeLimit),
		}
	}
	first, second := flags(a), flags(b)
	var differences []string
	for _, flag := range slices.Sorted(maps.Keys(first)) {
		if first[flag] != second[flag] {
			differences = append(differences, fmt.Sprintf("--%s %s against %s", flag, first[flag], second[flag]))
		}
	}
	return strings.Join(differences, "; ")
}

// journal appends one study's records. Any goroutine may use it.
type journal struct {
	mutex  sync.Mutex
	file   *os.File
	synced time.Time
}

func startJournal(folder string, settings *Settings, shard Shard) (*journal, error) {
	heading, err := json.Marshal(settings)
	if err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(filepath.Join(folder, journalFolder), fmt.Sprintf("%s-%dof%d-*%s", settings.Study, shard.Index, shard.Count, journalExtension))
	if err != nil {
		return nil, err
	}
	// Colleagues may merge the shards. Not every file system has modes.
	_ = file.Chmod(0o644)
	j := &journal{file: file, synced: time.Now()}
	return j, j.append(string(heading))
}

func (j *journal) append(record string) error {
	// A killed process loses nothing that it wrote. A machine that loses power may lose this much.
	const syncEvery = 10 * time.Second
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if _, err := j.file.Write(seal(record)); err != nil || time.Since(j.synced) < syncEvery {
		return err
	}
	j.synced = time.Now()
	return j.file.Sync()
}

func (j *journal) close() error { return errors.Join(j.file.Sync(), j.file.Close()) }
