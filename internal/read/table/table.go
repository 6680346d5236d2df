// Package table reads CSV, TSV, space-separated text and xlsx as people save them, and writes CSV. It also finds a
// column by its heading, reads its cells as numbers, angles or measurements, and filters rows.
package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/lipp-planner/lipp/internal/base/fault"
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
func New(file, rowName string, header []string, rows []Row) (*Table, error) {
	t := &Table{File: file, RowName: rowName, Header: header, Rows: rows, trustedPoint: true}
	return t, t.complete()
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

// Cell returns the text of a cell.
func (t *Table) Cell(row, column int) string { return t.Rows[row].Cells[column] }

// Any reports whether some cell of a column passes a test.
func (t *Table) Any(column int, passes func(cell string) bool) bool {
	return slices.ContainsFunc(t.Rows, func(row Row) bool { return passes(row.Cells[column]) })
}

// SameCells reports whether two columns agree in every row.
func (t *Table) SameCells(a, b int) bool {
	return !slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cells[a] != row.Cells[b] })
}

// AllRows returns the index of every row.
func (t *Table) AllRows() []int {
	rows := make([]int, len(t.Rows))
	for row := range rows {
		rows[row] = row
	}
	return rows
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

// Where names a row for a message, as in "line 7" or "feature 3".
func (t *Table) Where(row int) string {
	return fmt.Sprintf("%s %d", cmp.Or(t.RowName, "line"), t.Rows[row].Line)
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

// Warn adds a warning about the file.
func (t *Table) Warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, t.File+": "+fmt.Sprintf(format, args...))
}

func (t *Table) warnAt(row, column int, format string, args ...any) {
	t.Warnings = append(t.Warnings, t.Fault(row, column, format, args...).Error())
}

// Clean trims a cell, and gives its accents one spelling so that equal names compare equal.
func Clean(cell string) string {
	return norm.NFC.String(strings.TrimFunc(cell, func(r rune) bool {
		return r <= ' ' || r > unicode.MaxASCII && (unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b')
	}))
}
