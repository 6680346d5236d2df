package feature

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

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

// parseDBF reads the attributes from a dBASE table. It leaves out deleted records, but counts them in Row.Line and in records.
func (l *layer) parseDBF(data []byte, encoding string) (records int, err error) {
	const descriptorSize = 32
	damaged := l.fault("the .dbf file is damaged or cut short")
	if len(data) < descriptorSize {
		return 0, damaged
	}
	count := int64(binary.LittleEndian.Uint32(data[4:]))
	headerSize, recordSize := int(binary.LittleEndian.Uint16(data[8:])), int(binary.LittleEndian.Uint16(data[10:]))
	if recordSize == 0 || int64(headerSize)+count*int64(recordSize) > int64(len(data)) {
		return 0, damaged
	}
	encoding = cmp.Or(encoding, dbfCodePages[data[29]])
	named, err := userfile.Encoding(encoding)
	if encoding != "" && err != nil {
		return 0, l.fault("unknown text encoding %q", encoding)
	}
	guessed := false
	decode := func(text []byte) string {
		if encoding != "" {
			text, _ = named.NewDecoder().Bytes(text)
		} else if !utf8.Valid(text) {
			text, _ = charmap.Windows1252.NewDecoder().Bytes(text)
			guessed = true
		}
		return table.Clean(string(text))
	}
	var header []string
	var fields []dbfField
	for at, end := descriptorSize, 1; at+descriptorSize <= headerSize && data[at] != '\r'; at += descriptorSize {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		field := dbfField{kind: data[at+11], start: end, end: end + int(data[at+16])}
		if end = field.end; end > recordSize {
			return 0, damaged
		}
		header, fields = append(header, decode(name)), append(fields, field)
	}
	if err := table.CheckSize(l.File, int(count), len(fields), int(count)*len(fields)); err != nil {
		return 0, err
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
	if l.Attributes, err = table.New(l.File, "record", header, rows); guessed {
		l.Attributes.Warn("the attributes are not UTF-8, so their encoding was taken to be Windows-1252; if names look wrong, name the encoding in a .cpg file")
	}
	return int(count), err
}

func (f dbfField) cell(text string) string {
	switch f.kind {
	case 'N', 'F':
		if value, err := table.ParseFinite(text); err == nil && strings.Contains(text, ".") {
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
