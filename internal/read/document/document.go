// Package document reads YAML and JSON into one tree whose values know their file, line and path.
//
// The tree is a flat list of nodes in reading order, eight bytes each, so that a million-edge mission stays small.
// Scalars keep the text that was typed: the caller says whether 007 is a number or a name.
package document

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// The limits on a document.
const (
	MaxJSONBytes = 256 << 20
	MaxYAMLBytes = 16 << 20
	maxDepth     = 32
	maxJSONNodes = 40_000_000
	// Written values take a byte each at least, so only aliases can bring YAML to this many more values than bytes.
	maxAliased = 100_000
)

// Kind is the shape of a value.
type Kind uint8

// The kinds. A null counts as Absent.
const (
	Absent Kind = iota
	Bare        // a scalar without quotes: a number, true, false or, in YAML, any word
	Quoted
	List
	Object
	escaped // Quoted, with JSON's escapes still in it
)

const kindBits = 3

// node is a scalar's span of the text, or a container with the number of nodes inside it.
// An object's nodes alternate between key and value.
type node struct{ start, sizeAndKind uint32 }

func newNode(kind Kind, start, size int) node {
	return node{uint32(start), uint32(size)<<kindBits | uint32(kind)} //nolint:gosec // The limits keep both below 2^29.
}

func (n node) kind() Kind { return Kind(n.sizeAndKind & (1<<kindBits - 1)) }
func (n node) size() int  { return int(n.sizeAndKind >> kindBits) }

type position struct{ line, column int }

type tree struct {
	file  string
	text  []byte
	nodes []node
	// positions goes with nodes. It is nil for JSON, whose text is the file itself.
	positions []position
}

// Parse reads data, which must not change afterwards. The file's name serves in messages,
// and one that ends in .json holds the data to JSON's syntax.
func Parse(file string, data []byte) (Value, error) {
	if len(data) > MaxJSONBytes {
		return Value{}, TooLarge(file)
	}
	data, err := toUTF8(file, data)
	if err != nil {
		return Value{}, err
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return Value{}, fault.New(file, "the file is empty")
	}
	namedJSON := strings.EqualFold(filepath.Ext(file), ".json")
	if namedJSON || bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		root, err := parseJSON(file, data)
		// YAML in braces is written by hand. A long text is broken JSON, and slow to read as YAML.
		const longestByHand = 1 << 20
		if err == nil || namedJSON || len(data) > longestByHand {
			return root, err
		}
	}
	if len(data) > MaxYAMLBytes {
		return Value{}, TooLarge(file)
	}
	return parseYAML(file, data)
}

// TooLarge is the error for a file past the limits on size.
func TooLarge(file string) error {
	return fault.New(file, "the file is too large: the limit is %d MB of YAML or %d MB of JSON", MaxYAMLBytes>>20, MaxJSONBytes>>20).
		WithHint("move the sites and targets to CSV files")
}

// toUTF8 drops a byte-order mark, and decodes the UTF-16 that Windows tools write.
func toUTF8(file string, data []byte) ([]byte, error) {
	if len(data) >= 2 {
		order := unicode.LittleEndian
		if data[0] == 0 {
			order = unicode.BigEndian
		}
		if mark := string(data[:2]); mark == "\xff\xfe" || mark == "\xfe\xff" || (data[0] == 0) != (data[1] == 0) {
			decoded, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
			if err != nil || len(decoded) > MaxJSONBytes {
				return nil, fault.New(file, "the file is not readable as UTF-16").WithHint("save it as UTF-8")
			}
			data = decoded
		}
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if utf8.Valid(data) {
		return data, nil
	}
	offset := 0
	for {
		letter, size := utf8.DecodeRune(data[offset:])
		if letter == utf8.RuneError && size == 1 {
			return nil, faultAt(file, positionOf(data, offset), "byte 0x%02X is not UTF-8 text", data[offset]).WithHint("save the file as UTF-8")
		}
		offset += size
	}
}

func positionOf(text []byte, offset int) position {
	before := text[:offset]
	lineStart := bytes.LastIndexByte(before, '\n') + 1
	return position{1 + bytes.Count(before, []byte("\n")), 1 + utf8.RuneCount(before[lineStart:])}
}

func faultAt(file string, at position, format string, args ...any) *fault.Error {
	return &fault.Error{File: file, Line: at.line, Column: at.column, Message: fmt.Sprintf(format, args...)}
}
