package table

import (
	"bytes"
	"encoding/xml"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// workbook is an open xlsx file.
type workbook struct {
	*excelize.File
	name string
	// uncalculated says that some formula has no saved value, which excelize would give as an empty cell.
	uncalculated bool
}

// formulaWithoutValue passes over a formula whose result is empty text, which has the type "str" and a value.
var formulaWithoutValue = regexp.MustCompile(`</f>\s*</c>|<c( [rs]="\w+"| t="n")*><f>[^<]*</f>(<v ?/>|<v></v>)`)

func parseWorkbook(file string, data []byte, options Options) (*Table, error) {
	book, err := openWorkbook(file, data)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	names := book.GetSheetList()
	if options.Sheet != "" {
		if at := slices.IndexFunc(names, func(name string) bool { return format.Key(name) == format.Key(options.Sheet) }); at >= 0 {
			return book.table(names[at], options.Expect)
		}
		return nil, fault.New(file, "there is no sheet %q", options.Sheet).WithHint("the sheets are %s", format.List(names))
	}
	var first *Table
	var firstErr error = fault.New(file, "the workbook has no visible sheet")
	for i, name := range slices.DeleteFunc(names, book.isHidden) {
		t, err := book.table(name, options.Expect)
		switch {
		case err != nil && i == 0:
			firstErr = err
		case err != nil:
		case len(t.Rows) > 0 && (len(options.Expect) == 0 || t.Find(options.Expect...) >= 0):
			if i > 0 {
				t.Warnings = append(t.Warnings, file+": read the sheet "+strconv.Quote(name)+", the first that holds the table")
			}
			return t, nil
		case first == nil:
			first = t
		}
	}
	if first == nil {
		return nil, firstErr
	}
	return first, nil
}

func openWorkbook(file string, data []byte) (*workbook, error) {
	archive, err := userfile.OpenArchive(file, data)
	if err != nil {
		return nil, err
	}
	if archive.Names("xl/workbook.xml") == nil {
		return nil, fault.New(file, "this archive is not an xlsx workbook").WithHint("unpack it, or save the table as .xlsx or CSV")
	}
	book := &workbook{name: file}
	for _, part := range archive.Names(".xml") {
		content, err := archive.Read(part)
		if err != nil {
			return nil, err
		}
		if !strings.HasPrefix(part, "xl/worksheets/") {
			continue
		}
		// excelize takes a fault in a sheet's XML for the sheet's end.
		if err := xml.Unmarshal(content, &struct{}{}); err != nil {
			return nil, book.damaged(err)
		}
		book.uncalculated = book.uncalculated || formulaWithoutValue.Match(content)
	}
	// With the two limits equal, excelize unpacks nothing to the disk.
	const limit = 2 * userfile.MaxBytes
	book.File, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, book.damaged(err)
	}
	return book, nil
}

func (w *workbook) damaged(cause error) error {
	return fault.New(w.name, "cannot read the workbook: %.200s", cause.Error()).WithHint("open it in a spreadsheet and save it again")
}

func (w *workbook) isHidden(sheet string) bool {
	visible, err := w.GetSheetVisible(sheet)
	return err == nil && !visible
}

func (w *workbook) table(sheet string, expect []string) (*Table, error) {
	rows, err := w.rows(sheet)
	if err != nil {
		return nil, err
	}
	t := &Table{File: w.name, RowName: "row", trustedPoint: true}
	if err := t.arrange(rows, expect); err != nil {
		return nil, err
	}
	for i, row := range t.Rows { // cells cannot slip in a sheet, so those past the header are notes
		t.Rows[i].Cells = row.Cells[:min(len(row.Cells), len(t.Header))]
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row Row) bool { return filled(row.Cells) == 0 })
	return t, t.complete()
}

func (w *workbook) rows(sheet string) ([]Row, error) {
	stored, err := w.Rows(sheet)
	if err != nil {
		return nil, w.damaged(err)
	}
	var rows []Row
	for line, total := 1, 0; stored.Next(); line++ {
		cells, err := stored.Columns()
		if err != nil {
			return nil, w.damaged(err)
		}
		total += len(cells)
		if err := CheckSize(w.name, len(rows), len(cells), total); err != nil {
			return nil, err
		}
		for column, cell := range cells {
			cells[column] = w.text(sheet, line, column, cell)
		}
		if filled(cells) > 0 {
			rows = append(rows, Row{line, cells[:filled(cells)]})
		}
	}
	if err := stored.Close(); err != nil {
		return nil, w.damaged(err)
	}
	return rows, nil
}

func (w *workbook) text(sheet string, line, column int, stored string) string {
	if stored == "" && w.uncalculated {
		cell, _ := excelize.CoordinatesToCellName(column+1, line)
		if formula, _ := w.GetCellFormula(sheet, cell); formula != "" {
			return "=" + formula // not a number, and not empty either
		}
	}
	const exactDigits = 15
	if value, err := strconv.ParseFloat(stored, 64); err == nil && len(stored) > exactDigits && strings.Contains(stored, ".") {
		return format.Float(value) // 0.1 is stored as 0.10000000000000001
	}
	return Clean(stored)
}
