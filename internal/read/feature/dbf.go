package feature

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// dbfCodePages gives the code page for the usual values of a dBASE file's language byte.
var dbfCodePages = [256]string{
	0x01: "437", 0x02: "850", 0x13: "932", 0x4d: "936", 0x4e: "949", 0x4f: "950", 0x64: "852", 0x65: "866",
	0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874", 0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

type dbfField struct {
	kind       byte
	start, end int
}

// parseDBF reads a dBASE table. It leaves out deleted records, but counts them in Row.Line and in records.
func parseDBF(file string, data []byte, encoding string) (attributes *table.Table, records int, err error) {
	const descriptorSize = 32
	damaged := fault.New(file, "the .dbf file is damaged or cut short")
	if len(data) < descriptorSize {
		return nil, 0, damaged
	}
	count := int64(binary.LittleEndian.Uint32(data[4:]))
	headerSize, recordSize := int(binary.LittleEndian.Uint16(data[8:])), int(binary.LittleEndian.Uint16(data[10:]))
	if recordSize == 0 || int64(headerSize)+count*int64(recordSize) > int64(len(data)) {
		return nil, 0, damaged
	}
	if encoding == "" {
		encoding = dbfCodePages[data[29]]
	}
	decode, guessed, err := dbfDecoder(file, encoding)
	if err != nil {
		return nil, 0, err
	}
	var header []string
	var fields []dbfField
	for at, end := descriptorSize, 1; at+descriptorSize <= headerSize && data[at] != '\r'; at += descriptorSize {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		field := dbfField{kind: data[at+11], start: end, end: end + int(data[at+16])}
		if end = field.end; end > recordSize {
			return nil, 0, damaged
		}
		header, fields = append(header, decode(name)), append(fields, field)
	}
	if err := table.CheckSize(file, int(count), len(fields), int(count)*len(fields)); err != nil {
		return nil, 0, err
	}
	var rows []table.Row
	for i := range int(count) {
		content := data[headerSize+i*recordSize:][:recordSize]
		if content[0] == '*' {
			continue
		}
		cells := make([]string, len(fields))
		for column, field := range fields {
			cells[column] = field.cell(decode(content[field.start:field.end]))
		}
		rows = append(rows, table.Row{Line: i + 1, Cells: cells})
	}
	if attributes, err = table.New(file, header, rows); err != nil {
		return nil, 0, err
	}
	attributes.RowName = "record"
	if *guessed {
		attributes.Warnings = []string{fmt.Sprintf(
			"%s: the attributes are not UTF-8, so their encoding was taken to be Windows-1252; if names look wrong, name the encoding in a .cpg file", file)}
	}
	return attributes, int(count), nil
}

// dbfDecoder returns a function that decodes and trims text, and sets guessed when it has to guess.
func dbfDecoder(file, name string) (decode func([]byte) string, guessed *bool, err error) {
	guessed = new(bool)
	named, err := userfile.Encoding(name)
	if name != "" && err != nil {
		return nil, nil, fault.New(file, "unknown text encoding %q", name)
	}
	return func(text []byte) string {
		if name != "" {
			text, _ = named.NewDecoder().Bytes(text)
		} else if !utf8.Valid(text) {
			text, _ = charmap.Windows1252.NewDecoder().Bytes(text)
			*guessed = true
		}
		return table.Clean(string(text))
	}, guessed, nil
}

func (f dbfField) cell(text string) string {
	switch f.kind {
	case 'N', 'F':
		if value, err := parseFinite(text); err == nil && strings.Contains(text, ".") {
			return format.Float(value)
		}
		return strings.Trim(text, "*") // stars stand for null
	case 'D':
		if len(text) == len("20060102") {
			return text[:4] + "-" + text[4:6] + "-" + text[6:]
		}
	}
	return text
}
