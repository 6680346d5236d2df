package table

import (
	"encoding/csv"
	"io"
	"math"
	"strings"
)

// Writer writes CSV that is safe to open in a spreadsheet.
type Writer struct {
	csv *csv.Writer
}

// NewWriter returns a Writer on w.
func NewWriter(w io.Writer) *Writer {
	return &Writer{csv.NewWriter(w)}
}

// Row writes one row, with each cell passed through Text. Flush reports any failure.
func (w *Writer) Row(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		safe[i] = Text(cell)
	}
	_ = w.csv.Write(safe) // the error stays with the csv.Writer
}

// Flush writes what is buffered, and returns the first failure of any write.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

// Text puts an apostrophe before a cell that a spreadsheet would run as a formula. Signed numbers
// stay as they are.
func Text(cell string) string {
	trimmed := strings.TrimLeft(cell, " \t\r\n")
	if trimmed == "" || !strings.ContainsRune("=+-@＝＋－＠", []rune(trimmed)[0]) {
		return cell
	}
	if withPoint, _ := bothValues(cell); !math.IsNaN(withPoint) {
		return cell
	}
	return "'" + cell
}
