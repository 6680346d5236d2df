package raster

import (
	"bufio"
	"bytes"
	"image"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/read/table"
)

func isASCIIKey(word string) bool {
	return slices.Contains([]string{
		"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value",
	}, strings.ToLower(word))
}

func isASCIIGrid(head []byte) bool {
	text, _ := userfile.Decode("", head)
	words := strings.Fields(text)
	return len(words) > 0 && isASCIIKey(words[0])
}

func scanWords(content *io.SectionReader) *bufio.Scanner {
	var source io.Reader = io.NewSectionReader(content, 0, content.Size())
	first := make([]byte, 1)
	if _, err := content.ReadAt(first, 0); err == nil && first[0] >= 0xef { // a byte-order mark
		source = transform.NewReader(source, unicode.BOMOverride(transform.Nop))
	}
	words := bufio.NewScanner(source)
	words.Buffer(make([]byte, 64<<10), 64<<10)
	words.Split(splitWords)
	return words
}

// splitWords is bufio.ScanWords for ASCII alone, which makes it several times as fast.
func splitWords(data []byte, atEnd bool) (advance int, word []byte, err error) {
	start := 0
	for start < len(data) && data[start] <= ' ' {
		start++
	}
	end := start
	for end < len(data) && data[end] > ' ' {
		end++
	}
	if end == start || end == len(data) && !atEnd {
		return start, nil, nil
	}
	return end, data[start:end], nil
}

func (f *File) openASCIIGrid(content *io.SectionReader) error {
	header, headerWords := map[string]float64{}, 0
	for words := scanWords(content); words.Scan() && isASCIIKey(words.Text()); headerWords += 2 {
		key := strings.ToLower(words.Text())
		words.Scan()
		value, ok := parseCell(words.Bytes())
		if _, repeated := header[key]; !ok || repeated {
			return f.fault("the header needs one number for %s", key).OnLine(headerWords/2 + 1)
		}
		header[key] = value
	}
	// need returns the value of key or else of its other form, and whether that was the other form.
	var missing string
	need := func(key, other string) (float64, bool) {
		if value, ok := header[key]; ok {
			return value, false
		}
		value, ok := header[other]
		if !ok && missing == "" {
			missing = key
		}
		return value, true
	}
	width, _ := need("ncols", "")
	height, _ := need("nrows", "")
	left, xIsCentre := need("xllcorner", "xllcenter")
	bottom, yIsCentre := need("yllcorner", "yllcenter")
	dx, _ := need("cellsize", "dx")
	dy, _ := need("cellsize", "dy")
	switch {
	case missing != "":
		return f.fault("the header of the ASCII grid has no %s", missing)
	case !(min(width, height) >= 1) || width != math.Trunc(width) || height != math.Trunc(height) || !(min(dx, dy) > 0):
		return f.fault("ncols and nrows must be whole numbers, and they and cellsize above 0")
	case width*height > float64(content.Size()):
		return f.fault("the file is too short for %.0f × %.0f cells", width, height).WithHint("download or export it again")
	}
	if xIsCentre {
		left -= dx / 2
	}
	if yIsCentre {
		bottom -= dy / 2
	}
	f.Width, f.Height, f.Transform = int(width), int(height), [6]float64{left, dx, 0, bottom + height*dy, 0, -dy}
	f.band.nodata, f.band.hasNodata = header["nodata_value"]
	f.fill = func(w image.Rectangle, values []float64) error {
		return f.readASCIICells(content, headerWords, w, values)
	}
	return nil
}

func parseCell(word []byte) (value float64, ok bool) {
	value, err := strconv.ParseFloat(string(word), 64)
	if err != nil {
		if table.IsMissing(string(word)) || bytes.EqualFold(word, []byte("-nan")) || string(word) == "*" {
			return math.NaN(), true
		}
		value, err = table.ParseDecimal(string(word))
	}
	return value, err == nil
}

// readASCIICells counts the cells to the end of all but a vast file, since one lost value would
// shift every later one.
func (f *File) readASCIICells(content *io.SectionReader, headerWords int, w image.Rectangle, values []float64) error {
	words := scanWords(content)
	for range headerWords {
		words.Scan()
	}
	row, column := 0, 0
	for words.Scan() {
		if row >= w.Max.Y && content.Size() > userfile.MaxBytes {
			return nil
		}
		if image.Pt(column, row).In(w) {
			value, ok := parseCell(words.Bytes())
			if !ok {
				return f.fault("%.40q is not a number", words.Text()).At("row %d, column %d", row+1, column+1)
			}
			values[indexIn(w, column, row)] = value
		}
		if column++; column == f.Width {
			row, column = row+1, 0
		}
	}
	if row != f.Height || column != 0 {
		return f.fault("there are %d values, but the header promises %d × %d", row*f.Width+column, f.Width, f.Height).
			WithHint("download or export the file again")
	}
	return nil
}
