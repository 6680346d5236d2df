package table

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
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
var formulaWithoutValue = lazy.Regexp(`</f>\s*</c>|<c( [rs]="\w+"| t="n")*><f>[^<]*</f>(<v ?/>|<v></v>)`)

func parseWorkbook(file string, data []byte, options Options) (t *Table, err error) {
	defer func() { // excelize trusts the numbers in a workbook, and a damaged one can make it panic
		if cause := recover(); cause != nil {
			t, err = nil, damagedWorkbook(file, cause)
		}
	}()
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
	return book.choose(names, options)
}

// choose returns the first visible sheet that suits, and names the others that hold data.
func (w *workbook) choose(names []string, options Options) (*Table, error) {
	suits := options.Suits
	if suits == nil {
		suits = func(t *Table) bool {
			return len(t.Rows) > 0 && (len(options.Expect) == 0 || t.Find(options.Expect...) >= 0)
		}
	}
	var chosen, first *Table
	var firstErr error
	var suiting, others []string
	for _, name := range names {
		t, err := w.table(name, options.Expect)
		switch hidden := w.isHidden(name); {
		case err != nil:
			firstErr, others = cmp.Or(firstErr, err), append(others, name)
		case t.Header == nil:
		case !hidden && suits(t):
			if suiting = append(suiting, name); chosen == nil {
				chosen = t
			} else {
				others = append(others, name)
			}
		default:
			if first == nil && !hidden {
				first = t
			}
			if suits(t) || !hidden && slices.ContainsFunc(t.Rows, func(row Row) bool { return slices.ContainsFunc(row.Cells, isMeasure) }) {
				others = append(others, name)
			}
		}
	}
	if chosen = cmp.Or(chosen, first); chosen == nil {
		return nil, cmp.Or[error](firstErr, fault.New(w.name, "the workbook's visible sheets are empty"))
	}
	if others = slices.DeleteFunc(others, func(name string) bool { return name == chosen.sheet }); len(others) > 0 {
		chosen.Warn("read the sheet %q and not %s; name the sheet with layer to choose", chosen.sheet, format.List(others))
	} else if chosen.sheet != names[0] {
		chosen.Warn("read the sheet %q, the first that holds the table", chosen.sheet)
	}
	chosen.Sheets = suiting
	return chosen, nil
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
			return nil, damagedWorkbook(file, err)
		}
		book.uncalculated = book.uncalculated || formulaWithoutValue().Match(content)
	}
	// With the two limits equal, excelize unpacks nothing to the disk.
	const limit = 2 * userfile.MaxBytes
	book.File, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, damagedWorkbook(file, err)
	}
	return book, nil
}

func damagedWorkbook(file string, cause any) error {
	return fault.New(file, "cannot read the workbook: %.200s", fmt.Sprint(cause)).WithHint("open it in a spreadsheet and save it again")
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
	t := &Table{File: w.name, RowName: "row", trustedPoint: true, sheet: sheet}
	if rows == nil {
		return t, nil
	}
	w.writeOutDates(sheet, rows)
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
		return nil, damagedWorkbook(w.name, err)
	}
	var rows []Row
	for line, total := 1, 0; stored.Next(); line++ {
		cells, err := stored.Columns()
		if err != nil {
			return nil, damagedWorkbook(w.name, err)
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
		return nil, damagedWorkbook(w.name, err)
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

// writeOutDates turns the serial numbers of each column that is shown as dates or times into text such as 2024-03-15 14:30:00.
func (w *workbook) writeOutDates(sheet string, rows []Row) {
	shown, err := w.Rows(sheet)
	if err != nil {
		return
	}
	defer shown.Close()
	dated := map[int]bool{}
	for line, sample := 1, rows[:min(len(rows), sampleRows)]; len(sample) > 0 && shown.Next(); line++ {
		if line < sample[0].Line {
			continue
		}
		cells, _ := shown.Columns(excelize.Options{RawCellValue: false})
		for column, stored := range sample[0].Cells[:min(len(cells), len(sample[0].Cells))] {
			if isNumber(stored) {
				dated[column] = isShownAsDate(cells[column]) // the last number counts, since a title may hold a date
			}
		}
		sample = sample[1:]
	}
	properties, _ := w.GetWorkbookProps()
	from1904 := properties.Date1904 != nil && *properties.Date1904
	for _, row := range rows {
		for column, cell := range row.Cells {
			if dated[column] {
				row.Cells[column] = dateText(cell, from1904)
			}
		}
	}
}

// dateText writes out a serial number, and leaves any other cell as it is.
func dateText(cell string, from1904 bool) string {
	const lastDay = 100_000
	switch days, err := strconv.ParseFloat(cell, 64); {
	case err != nil || !(days >= 0 && days < lastDay):
		return cell
	case days < 1:
		return fromSerial(days, from1904).Format(time.TimeOnly)
	case days == math.Trunc(days):
		return fromSerial(days, from1904).Format(time.DateOnly)
	default:
		return fromSerial(days, from1904).Format(time.DateTime)
	}
}

func isShownAsDate(shown string) bool {
	_, byDay := parseDate(shown, dayFirst)
	_, byMonth := parseDate(shown, monthFirst)
	_, withYear := parseDate(shown+" 2000", dayFirst) // as 15-Mar is
	return !isNumber(shown) && (byDay || byMonth || withYear && strings.ContainsFunc(shown, unicode.IsLetter))
}
