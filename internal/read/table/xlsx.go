package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// workbook reads the cell values of an xlsx file. The excelize library would, but it takes 5 ms to
// initialise in every process, which is as long as a small mission takes to plan.
type workbook struct {
	*Archive
	sheets  []sheet
	strings []richText
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	Link  string `xml:"id,attr"`
	part  string
}

type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r richText) String() string { return r.Plain + strings.Join(r.Runs, "") }

type sheetCell struct {
	Reference string   `xml:"r,attr"`
	Type      string   `xml:"t,attr"`
	Value     *string  `xml:"v"`
	Formula   *string  `xml:"f"`
	Inline    richText `xml:"is"`
}

func parseWorkbook(file string, data []byte, options Options) (*Table, error) {
	book, err := openWorkbook(file, data)
	if err != nil {
		return nil, err
	}
	if options.Sheet != "" {
		var names []string
		for _, s := range book.sheets {
			if Key(s.Name) == Key(options.Sheet) {
				return book.table(s, options.Expect)
			}
			names = append(names, s.Name)
		}
		return nil, fault.New(file, "there is no sheet %q", options.Sheet).WithHint("the sheets are %s", List(names))
	}
	var first *Table
	var firstErr error = fault.New(file, "the workbook has no visible sheet")
	for i, s := range slices.DeleteFunc(book.sheets, func(s sheet) bool { return s.State != "" && s.State != "visible" }) {
		t, err := book.table(s, options.Expect)
		switch {
		case err != nil && i == 0:
			firstErr = err
		case err != nil:
		case len(t.Rows) > 0 && (len(options.Expect) == 0 || t.Find(options.Expect...) >= 0):
			if i > 0 {
				t.Warnings = append(t.Warnings, file+": read the sheet "+strconv.Quote(s.Name)+", the first that holds the table")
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
	archive, err := OpenArchive(file, data)
	if err != nil {
		return nil, err
	}
	if archive.Names("xl/workbook.xml") == nil {
		return nil, fault.New(file, "this archive is not an xlsx workbook").WithHint("unpack it, or save the table as .xlsx or CSV")
	}
	var parts struct {
		Sheets []sheet `xml:"sheets>sheet"`
		Links  []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
		Strings []richText `xml:"si"`
	}
	for _, name := range []string{"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/sharedStrings.xml"} {
		content, err := archive.Read(name)
		if err != nil {
			return nil, err
		}
		if content != nil && xml.Unmarshal(content, &parts) != nil {
			return nil, damagedWorkbook(file, name)
		}
	}
	targets := map[string]string{}
	for _, link := range parts.Links {
		target, isAbsolute := strings.CutPrefix(link.Target, "/")
		if !isAbsolute {
			target = path.Join("xl", target)
		}
		targets[link.ID] = target
	}
	for i, s := range parts.Sheets {
		parts.Sheets[i].part = targets[s.Link]
	}
	return &workbook{archive, parts.Sheets, parts.Strings}, nil
}

func damagedWorkbook(file, part string) error {
	return fault.New(file, "the workbook is damaged in %s", part).WithHint("open it in a spreadsheet and save it again")
}

func (w *workbook) table(s sheet, expect []string) (*Table, error) {
	rows, err := w.rows(s)
	if err != nil {
		return nil, err
	}
	t := &Table{File: w.file, RowName: "row", trustedPoint: true}
	if err := t.arrange(rows, expect); err != nil {
		return nil, err
	}
	for i, row := range t.Rows { // cells cannot slip in a sheet, so those past the header are notes
		t.Rows[i].Cells = row.Cells[:min(len(row.Cells), len(t.Header))]
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row Row) bool { return filled(row.Cells) == 0 })
	if err := t.complete(); err != nil {
		return nil, err
	}
	return t, nil
}

func (w *workbook) rows(s sheet) ([]Row, error) {
	content, err := w.Read(s.part)
	if err != nil {
		return nil, err
	}
	var rows []Row
	line, total := 0, 0
	decoder := xml.NewDecoder(bytes.NewReader(content))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, damagedWorkbook(w.file, s.part)
		}
		start, ok := token.(xml.StartElement)
		if !ok || start.Name.Local != "row" {
			continue
		}
		var row struct {
			Number int         `xml:"r,attr"`
			Cells  []sheetCell `xml:"c"`
		}
		if decoder.DecodeElement(&row, &start) != nil {
			return nil, damagedWorkbook(w.file, s.part)
		}
		line = max(line+1, row.Number)
		cells, ok := w.cells(row.Cells)
		if !ok {
			return nil, damagedWorkbook(w.file, s.part)
		}
		if cells != nil {
			rows = append(rows, Row{line, cells})
		}
		total += len(cells)
		if err := CheckSize(w.file, len(rows), len(cells), total); err != nil {
			return nil, err
		}
	}
}

// cells lays a row's values out by column, up to the last that is not empty.
func (w *workbook) cells(stored []sheetCell) (cells []string, ok bool) {
	column := 0
	for _, cell := range stored {
		column = max(column+1, columnNumber(cell.Reference))
		text, ok := w.text(cell)
		if !ok || column > MaxColumns {
			return nil, false
		}
		if text = Clean(text); text != "" {
			cells = append(append(cells, make([]string, column-1-len(cells))...), text)
		}
	}
	return cells, true
}

func (w *workbook) text(cell sheetCell) (text string, ok bool) {
	if cell.Value != nil {
		text = *cell.Value
	}
	switch {
	case cell.Type == "inlineStr":
		return cell.Inline.String(), true
	case text == "" && cell.Formula != nil && (cell.Type != "str" || cell.Value == nil):
		return "=" + *cell.Formula, true // never calculated: not a number, and not empty either
	case text == "":
	case cell.Type == "s":
		index, err := strconv.Atoi(text)
		if err != nil || index < 0 || index >= len(w.strings) {
			return "", false
		}
		return w.strings[index].String(), true
	case cell.Type == "" || cell.Type == "n":
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return Float(value), true // 0.1 is stored as 0.10000000000000001
		}
	}
	return text, true
}

// columnNumber returns 28 for "AB7".
func columnNumber(reference string) int {
	number := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || number > MaxColumns {
			break
		}
		number = number*26 + int(letter-'A') + 1
	}
	return number
}
