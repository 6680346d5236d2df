package table

import (
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
)

// blanks stands for any run of spaces and tabs as the separator.
const blanks = ' '

// sampleRows is how many rows the guesses at the separator and the header look at.
const sampleRows = 200

func parseDelimited(file, text string, options Options) (*Table, error) {
	var separator byte
	first, _, _ := strings.Cut(text, "\n")
	if first = strings.Trim(first, `"`); len(first) > 4 && strings.EqualFold(first[:4], "sep=") && first[4] <= '~' {
		separator = first[4] // Excel's own way to state it
		_, text, _ = strings.Cut(text, "\n")
		text = "\n" + text
	} else {
		separator = guessSeparator(text, keySet(options.Expect))
	}
	rows, err := split(file, text, separator, MaxRows+sampleRows)
	if err != nil {
		return nil, err
	}
	t := &Table{File: file}
	if err := t.arrange(rows, options.Expect); err != nil {
		return nil, err
	}
	if err := t.checkWidths(separator); err != nil {
		return nil, err
	}
	if err := t.complete(); err != nil {
		return nil, err
	}
	if separator == ';' && t.fileMark&(provenMarks|doubtfulComma) == doubtfulComma {
		t.fileMark |= commaMark // spreadsheets turn to semicolons where the comma is decimal
	}
	t.warnOfThousands()
	return t, nil
}

// ParseFeatures reads CSV that GDAL wrote: commas, decimal points, the header on the first line, and a feature a row.
func ParseFeatures(file, text string) (*Table, error) {
	rows, err := split(file, text, ',', MaxRows+1)
	if err != nil {
		return nil, err
	} else if len(rows) == 0 {
		return New(file, "feature", nil, nil)
	}
	for i := range rows {
		rows[i].Line = i
	}
	return New(file, "feature", rows[0].Cells, rows[1:])
}

// checkWidths refuses rows whose cells may have slipped into the wrong columns.
func (t *Table) checkWidths(separator byte) error {
	// R's write.table gives its column of row numbers no heading.
	if separator != ',' && len(t.Rows) > 0 && t.Cell(0, 0) == "1" &&
		!slices.ContainsFunc(t.Rows, func(row Row) bool { return filled(row.Cells) != len(t.Header)+1 }) {
		t.Header = slices.Insert(t.Header, 0, "")
	}
	// Where every line ends in a separator, the header's last empty cell is no column.
	named := len(t.Header)
	if slices.ContainsFunc(t.Rows, func(row Row) bool { return len(row.Cells) > named }) {
		named = filled(t.Header)
	}
	for i, row := range t.Rows {
		if separator == '\t' && filled(row.Cells) > named { // people double a tab to line columns up
			if closed := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" }); len(closed) == filled(t.Header) {
				row.Cells = closed
			}
		}
		cells := filled(row.Cells)
		if cells > named || separator == blanks && len(row.Cells) < len(t.Header) {
			err := t.Fault(i, -1, "the row has %s, but the table has %s", format.Count(cells, "cell"), format.Count(named, "column"))
			if separator == blanks {
				return err.WithHint("where spaces separate the cells, write NA for an empty one and put quotes round text with spaces")
			}
			return err.WithHint("put quotes round a cell that holds the separator %q, as a decimal comma may, or name every column", separator)
		}
		t.Rows[i].Cells = row.Cells[:min(len(row.Cells), len(t.Header))]
	}
	return nil
}

// filled returns the number of cells up to the last that is not empty.
func filled(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

// split returns up to limit rows, less empty ones. Unlike encoding/csv it takes runs of blanks as a
// separator, and allows a stray quote inside a cell while it still reports one that never closes.
func split(file, text string, separator byte, limit int) ([]Row, error) {
	s := splitter{rest: text, separator: separator, line: 1}
	var rows []Row
	var cells []string
	total := 0
	for s.rest != "" && len(rows) < limit {
		line := s.line
		cells = cells[:0]
		for more := true; more; {
			cell, closed := s.cell()
			if !closed {
				return rows, fault.New(file, "a quote opens here and never closes").OnLine(s.line).
					WithHint(`close it, or write a quote inside quoted text as ""`)
			}
			cells = append(cells, Clean(cell))
			total++
			if err := CheckSize(file, 0, len(cells), total); err != nil {
				return rows, err
			}
			more = s.advance()
		}
		if filled(cells) > 0 && !strings.HasPrefix(cells[0], "```") {
			rows = append(rows, Row{line, slices.Clone(cells)})
		}
	}
	if s.rest != "" && limit > MaxRows {
		return nil, CheckSize(file, limit, 0, 0)
	}
	return rows, nil
}

type splitter struct {
	rest      string
	separator byte
	line      int
}

func (s *splitter) endsCell(b byte) bool {
	return b == s.separator || b == '\n' || s.separator == blanks && b == '\t'
}

func (s *splitter) skipBlanks() {
	for s.rest != "" && (s.rest[0] == ' ' || s.rest[0] == '\t' && s.separator != '\t') {
		s.rest = s.rest[1:]
	}
}

// cell reads up to the next separator or line end.
func (s *splitter) cell() (cell string, closed bool) {
	s.skipBlanks()
	quoted := ""
	if strings.HasPrefix(s.rest, `"`) {
		end := closingQuote(s.rest)
		if end < 0 {
			return "", false
		}
		lines := strings.Count(s.rest[:end], "\n")
		if after := strings.TrimLeft(s.rest[end+1:], " "); lines > 0 && s.separator != blanks && after != "" && !s.endsCell(after[0]) {
			return "", false // this quote opens a cell of a later row
		}
		s.line += lines
		quoted, s.rest = strings.ReplaceAll(s.rest[1:end], `""`, `"`), s.rest[end+1:]
	}
	end := 0
	for end < len(s.rest) && !s.endsCell(s.rest[end]) {
		end++
	}
	cell, s.rest = quoted+s.rest[:end], s.rest[end:]
	return cell, true
}

func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if !strings.HasPrefix(text[i+1:], `"`) {
				return i
			}
			i++
		}
	}
	return -1
}

// advance passes what ends a cell, and reports whether the row goes on.
func (s *splitter) advance() bool {
	if s.separator == blanks {
		s.skipBlanks()
	}
	switch {
	case s.rest == "":
		return false
	case s.rest[0] == '\n':
		s.rest = s.rest[1:]
		s.line++
		return false
	case s.separator != blanks:
		s.rest = s.rest[1:]
	}
	return true
}
