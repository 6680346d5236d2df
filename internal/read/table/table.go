// Package table reads CSV, TSV, space-separated text and xlsx as people save them, and writes CSV.
package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// Limits on a table.
const (
	MaxRows    = 2_000_000
	MaxColumns = 16_384
	MaxCells   = 50_000_000
)

// Table is rows of text under a header.
type Table struct {
	File     string
	Header   []string
	Rows     []Row
	Headless bool   // the file has no header, so the columns are named "1", "2", ...
	RowName  string // what Row.Line counts where that is not lines, such as "feature"
	Warnings []string
	Sheets   []string // of a workbook that were not chosen by name: those that suit

	sheet        string
	units        []string      // the row of units below the header, if any
	marks        []decimalMark // what each column's cells show to be its decimal mark
	fileMark     decimalMark   // the same for the whole file
	trustedPoint bool          // a program wrote the numbers, so a point is always decimal
}

// Row is one record, with a trimmed cell for each column.
type Row struct {
	Line  int
	Cells []string
}

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	Sheet    string   // of a workbook; by default the first with the expected columns
	Encoding string   // of text that is not Unicode
	Expect   []string // likely column names, which tell the header from the rows around it
	// Suits tells the sheets that could be meant. By default they are those with one of the expected columns.
	Suits func(*Table) bool
}

// Read loads the table in a file.
func Read(path string, options Options) (*Table, error) {
	data, err := userfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, options)
}

// Parse reads a table from a file's bytes. It goes by their content and not by the file's name.
func Parse(file string, data []byte, options Options) (*Table, error) {
	if userfile.IsArchive(data) {
		return parseWorkbook(file, data, options)
	}
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, fault.New(file, "this is an old .xls workbook, or one with a password").
			WithHint("save it as .xlsx or CSV, with no password")
	}
	text, warning, err := userfile.DecodeAs(file, data, options.Encoding)
	if err != nil {
		return nil, err
	}
	if userfile.IsBinary(text) {
		return nil, fault.New(file, "this is not a text table or an xlsx workbook")
	}
	t, err := parseDelimited(file, text, options)
	if err == nil && warning != "" {
		t.Warnings = append(t.Warnings, warning)
	}
	return t, err
}

// New makes a table of attributes that another format holds. Short rows are padded.
func New(file string, header []string, rows []Row) (*Table, error) {
	t := &Table{File: file, Header: header, Rows: rows, trustedPoint: true}
	if err := t.complete(); err != nil {
		return nil, err
	}
	return t, nil
}

// complete pads the rows and notes each column's decimal mark.
func (t *Table) complete() error {
	width := len(t.Header)
	if err := CheckSize(t.File, len(t.Rows), width, len(t.Rows)*width); err != nil {
		return err
	}
	t.marks = make([]decimalMark, width)
	for i := range t.Rows {
		row := &t.Rows[i]
		if missing := width - len(row.Cells); missing > 0 {
			row.Cells = slices.Concat(row.Cells, make([]string, missing))
		}
		for column := range width {
			t.marks[column] |= markShownBy(row.Cells[column])
			t.fileMark |= t.marks[column]
		}
	}
	return nil
}

// CheckSize refuses a table past the limits.
func CheckSize(file string, rows, columns, cells int) error {
	var limit int
	var what string
	switch {
	case rows > MaxRows:
		limit, what = MaxRows, "rows"
	case columns > MaxColumns:
		limit, what = MaxColumns, "columns"
	case cells > MaxCells:
		limit, what = MaxCells, "cells"
	default:
		return nil
	}
	return fault.New(file, "the file has more than the limit of %d %s", limit, what).
		WithHint("keep only the part that the mission needs")
}

// Select returns a table of the given rows, which shares their cells.
func (t *Table) Select(rows []int) *Table {
	chosen := *t
	chosen.Rows = make([]Row, len(rows))
	for i, row := range rows {
		chosen.Rows[i] = t.Rows[row]
	}
	return &chosen
}

// Heading returns a column's name with what a row of units says of it.
func (t *Table) Heading(column int) string {
	if column < len(t.units) {
		return t.Header[column] + " " + t.units[column]
	}
	return t.Header[column]
}

// SplitUnit parts a name such as "Depth (m)" or "Depth [m]" into "Depth" and "m".
func SplitUnit(name string) (bare, unit string) {
	name = strings.ReplaceAll(strings.ReplaceAll(name, "（", "("), "）", ")")
	open := strings.LastIndexAny(name, "([")
	if open <= 0 || !strings.HasSuffix(name, ")") && !strings.HasSuffix(name, "]") {
		return name, ""
	}
	return strings.TrimSpace(name[:open]), strings.TrimSpace(name[open+1 : len(name)-1])
}

func bareKey(name string) string {
	bare, _ := SplitUnit(name)
	return format.Key(bare)
}

// matches returns the columns that fit name best: exactly, by Key, or with their unit left off.
func (t *Table) matches(name string) []int {
	name = strings.TrimSpace(name)
	key := format.Key(name)
	for _, fits := range []func(string) bool{
		func(heading string) bool { return heading == name },
		func(heading string) bool { return format.Key(heading) == key },
		func(heading string) bool { return bareKey(heading) == key },
	} {
		var columns []int
		for column, heading := range t.Header {
			if key != "" && fits(heading) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			return columns
		}
	}
	return nil
}

// Find returns the column of the first of names that the table has, or -1. Letter case, spaces and
// a unit in brackets do not matter.
func (t *Table) Find(names ...string) int {
	for _, name := range names {
		if columns := t.matches(name); columns != nil {
			return columns[0]
		}
	}
	return -1
}

// Column is Find for a name that the user gave, or a column's number from 1. It fails when no
// column fits, or when several do and they differ.
func (t *Table) Column(name string) (int, error) {
	columns := t.matches(name)
	if columns == nil {
		if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(t.Header) {
			return number - 1, nil
		}
		return -1, t.noColumn(name)
	}
	first := columns[0]
	for _, other := range columns[1:] {
		if slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cells[first] != row.Cells[other] }) {
			return -1, fault.New(t.File, "%q could be column %d (%q) or column %d (%q)",
				name, first+1, t.Header[first], other+1, t.Header[other]).
				WithHint("give the column's number, or rename one of them")
		}
	}
	return first, nil
}

func (t *Table) noColumn(name string) error {
	err := fault.New(t.File, "there is no column %q", name)
	switch near := fault.Nearest(name, t.Header); {
	case t.Headless:
		return err.WithHint("the file has no header row: add one, or give a column's number, 1 to %d", len(t.Header))
	case len(t.Header) == 0:
		return err.WithHint("the file holds no attributes")
	case near != "":
		return err.WithHint("did you mean %q?", near)
	}
	return err.WithHint("the columns are %s", format.List(t.Header))
}

// Where names a row for a message, as in "line 7" or "feature 3".
func (t *Table) Where(row int) string {
	if t.RowName == "" {
		return fmt.Sprintf("line %d", t.Rows[row].Line)
	}
	return fmt.Sprintf("%s %d", t.RowName, t.Rows[row].Line)
}

// Fault returns an error about a cell, or about the whole row when column is negative.
func (t *Table) Fault(row, column int, format string, args ...any) *fault.Error {
	err := fault.New(t.File, format, args...)
	var place []string
	if t.RowName == "" {
		err.Line = t.Rows[row].Line
	} else {
		place = append(place, t.Where(row))
	}
	if column >= 0 {
		place = append(place, fmt.Sprintf("column %q", t.Header[column]))
	}
	err.Place = strings.Join(place, ", ")
	return err
}

// Clean trims a cell, and gives its accents one spelling so that equal names compare equal.
func Clean(cell string) string {
	return norm.NFC.String(strings.TrimFunc(cell, func(r rune) bool {
		return r <= ' ' || r > unicode.MaxASCII && (unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b')
	}))
}
