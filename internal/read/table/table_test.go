package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

const (
	clean  = "id,x,y\nZoë,1022,2.5\nb,-3.25,4.125\n"
	sample = "Zoë 1022 2.5|b -3.25 4.125"
)

func encoded(e encoding.Encoding, text string) string {
	result, _ := e.NewEncoder().String(text)
	return result
}

// summary reads the columns id, x and y.
func summary(data string, options Options) (string, error) {
	t, err := Parse("sites.csv", []byte(data), options)
	if err != nil {
		return "", err
	}
	var columns [3]int
	for i, name := range []string{"id", "x", "y"} {
		if columns[i], err = t.Column(name); err != nil {
			return "", err
		}
	}
	var rows []string
	for i, row := range t.Rows {
		x, errX := t.Required(i, columns[1])
		y, errY := t.Number(i, columns[2])
		if err := errors.Join(errX, errY); err != nil {
			return "", err
		}
		rows = append(rows, fmt.Sprint(row.Cells[columns[0]], " ", x, " ", y))
	}
	return strings.Join(rows, "|"), nil
}

var savedForms = map[string]string{
	"clean":                   clean,
	"BOM":                     "\ufeff" + clean,
	"UTF-16":                  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(clean, ",", "\t")),
	"UTF-16 with no mark":     encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
	"UTF-32":                  encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
	"Windows-1252":            encoded(charmap.Windows1252, clean),
	"decomposed accents":      strings.Replace(clean, "ë", "e\u0308", 1),
	"CRLF":                    strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":                      strings.ReplaceAll(clean, "\n", "\r"),
	"semicolons":              strings.ReplaceAll(clean, ",", ";"),
	"bars":                    strings.ReplaceAll(clean, ",", " | "),
	"spaces after commas":     "Site list\n" + strings.ReplaceAll(clean, ",", ", "),
	"aligned":                 "  id     x    y\n Zoë  1022  2.5\n b   -3.25  4.125 \n",
	"aligned, decimal commas": "id x y\nZoë 1022 2,5\nb -3,25 4,125",
	"tabs and spaces":         "id x\ty\nZoë 1022\t2.5\nb -3.25\t4.125\n",
	"doubled tab":             "id\tx\ty\nZoë\t\t1022\t2.5\nb\t-3.25\t4.125\n",
	"decimal commas":          "Farm, north field\nid;x;y\nZoë;1022;2,5\nb;-3,25;4,125\n",
	"quoted decimal commas":   "id,x,y\nZoë,1022,\"2,5\"\nb,\"-3,25\",\"4,125\"\n",
	"thousands commas":        "id,x,y\nZoë,\"1,022\",2.5\nb,-3.25,4.125\n",
	"thousands points":        "id;x;y\nZoë;1.022;2,5\nb;-3,25;4,125\n",
	"thousands spaces":        "id;x;y\nZoë;1\u00a0022;2,5\nb;−3,25;4,125\n",
	"exponents":               "id,x,y\nZoë,1.022E+03,２.５\nb,-325e-2,+4.125\n",
	"sep line":                "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
	"title":                   "Soil survey,,\n,,\n" + clean,
	"export details":          "# Exported: 2020-07-11\nRows,2\nProject,Farm,North\n\n" + clean,
	"group names":             "Site,Position,\n" + clean,
	"units":                   strings.Replace(clean, "\n", "\n-,m,(m)\n", 1),
	"units in the header":     strings.Replace(clean, "id,x,y", " ID ,X (m),Y [m] ", 1),
	"NumPy":                   "# made by a script today\n# id x y\nZoë 1022 2.5\n# a note\nb -3.25 4.125\n",
	"R":                       "\"id\" \"x\" \"y\"\n\"1\" \"Zoë\" 1022 2.5\n\"2\" \"b\" -3.25 4.125\n",
	"pandas":                  ",id,x,y\n0,Zoë,1022,2.5\n1,b,-3.25,4.125\n",
	"years as headings":       "id,x,y,2018,2019,2020\nZoë,1022,2.5,1,2,3\nb,-3.25,4.125,4,5,6\n",
	"empty rows":              "\n\nid,x,y,\n   \nZoë,1022,2.5,\n,,\nb,-3.25,4.125,,\n,,,\n",
	"short rows":              "id,x,y,note\nZoë,1022,2.5\nb,-3.25,4.125,\"two\nlines; \"\"quoted\"\"\"",
	"totals":                  clean + "Total:,1018.75,6.625\n",
	"code fence":              "```csv\n" + clean + "```\n",
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, data := range savedForms {
		if got, err := summary(data, Options{}); got != sample {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestGuessesAreSaidAloud(t *testing.T) {
	forms := maps.Clone(savedForms)
	forms["doubtful thousands"] = "x;y\n1.022;2,5\n"
	for name, want := range map[string]string{
		"Windows-1252":       "sites.csv:2: the text is not UTF-8",
		"units":              "sites.csv:2: skipped a row of units",
		"totals":             "sites.csv:4: skipped a row that sums up",
		"doubtful thousands": `sites.csv:2: column "x": took "1.022" as 1022`,
	} {
		table, err := Parse("sites.csv", []byte(forms[name]), Options{})
		if err != nil || len(table.Warnings) != 1 || !strings.HasPrefix(table.Warnings[0], want) {
			t.Errorf("%s: got %+v, %v", name, table, err)
		}
	}
}

func TestNamedEncoding(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{"cp1251": charmap.Windows1251, "932": japanese.ShiftJIS, "ISO-8859-5": charmap.ISO8859_5} {
		if got, err := summary(encoded(e, "id,x,y\nЛуг,1,2\n"), Options{Encoding: name}); got != "Луг 1 2" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestAwkwardRowsStayData(t *testing.T) {
	for data, want := range map[string]string{
		"id,x,y\n#1,1,2\n#2,3,4":           "#1 1 2|#2 3 4",
		"id,x,y\na,1,NA\nb,3,4\nc,5,#N/A":  "a 1 NaN|b 3 4|c 5 NaN",
		"id,x,y\n5\" core,1,2":             `5" core 1 2`,
		"id,x,y\nplot 1 of 2 in 3,1.234,2": "plot 1 of 2 in 3 1.234 2",
		"id;x;y\na;1,234;2":                "a 1.234 2",
		"id;x;y\na;1.234;2":                "a 1.234 2",
		"id,x,y\n":                         "",
		// The longitudes have points and three decimals, and the laboratory wrote commas.
		"id;x;y;ph\na;5.741;50.971;6,5\nb;5.752;50.98;7,1": "a 5.741 50.971|b 5.752 50.98",
	} {
		if got, err := summary(data, Options{}); got != want || err != nil {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
}

func TestBadTablesSayWhere(t *testing.T) {
	for data, want := range map[string]string{
		"":                                     "the file is empty",
		"\x89PNG\r\n\x1a\n\x00\x00\x01\x02":    "not a text table",
		"\xd0\xcf\x11\xe0":                     "save it as .xlsx",
		"PK\x03\x04":                           "damaged",
		"id,x,y\na,1,2\nb,3,about 4":           `sites.csv:3: column "y": "about 4" is not a finite number`,
		"id,x,y\na,one,two\nb,3,4\nc,5,6":      `sites.csv:2: column "x"`,
		"id,x,y\na,inf,2":                      "not a finite number",
		"id,x,y\na,1e999,2":                    "not a finite number",
		"id,x,y\na,0x10,2":                     "not a finite number",
		"id,x,y\na,10³,2":                      "not a finite number",
		"id,x,y\na,,2":                         "sites.csv:2: column \"x\": a number is missing",
		"id,x,y\na,\"1,234\",2":                "could be 1234 or 1.234",
		"id,x,y\na,1,5,2,5\nb,1,2":             "sites.csv:2: the row has 5 cells",
		"id,x,y,\na,1,5,2,\nb,1,2,\nc,1,2,":    "sites.csv:2: the row has 4 cells",
		"id x y\na 1 2\nb 1\nc 3 4\nd 5 6":     "sites.csv:3: the row has 2 cells",
		"id,x,y\n\"a,1,2\n\"b\",3,4":           "sites.csv:2: a quote opens here",
		"id,x,x,y\na,1,2,3":                    "could be column 2",
		"id,xx,y\na,1,2":                       `did you mean "xx"?`,
		"1,2,3\n4,5,6":                         "no header row",
		strings.Repeat("a,", MaxColumns) + "a": "limit of 16384 columns",
	} {
		_, err := summary(data, Options{})
		if _, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", data, err, want)
		}
	}
}

func TestHeaderOfText(t *testing.T) {
	for _, data := range []string{"from,to\nbase,a\na,base\n", "Roads\nfrom,to\nbase,a\na,base\n", "Farm,North\nfrom,to\nbase,a\na,base\n"} {
		table, err := Parse("edges.csv", []byte(data), Options{Expect: []string{"from", "to"}})
		if err != nil || !slices.Equal(table.Header, []string{"from", "to"}) || len(table.Rows) != 2 {
			t.Errorf("%q: got %+v, %v", data, table, err)
		}
	}
}

func TestMeasurementsBelowDetection(t *testing.T) {
	table, err := Parse("lab.csv", []byte("id;Cd\na;<0,5\nb;NA\nc;2\nd;< 1\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	values, warnings, err := table.Measurements(1)
	if fmt.Sprint(values) != "[0.25 NaN 2 0.5]" || len(warnings) != 1 || !strings.Contains(warnings[0], "2 values") || !strings.Contains(warnings[0], "line 2") {
		t.Errorf("got %v, %q, %v", values, warnings, err)
	}
	if _, err := table.Number(0, 1); err == nil {
		t.Error("Number took a detection limit for a number")
	}
}

func workbookBytes(tb testing.TB) []byte {
	tb.Helper()
	book := excelize.NewFile()
	_, err := book.NewSheet("Cores")
	err = errors.Join(err,
		book.SetCellValue("Sheet1", "A1", "Read me first"),
		book.SetCellValue("Cores", "B1", "Soil survey"),
		book.SetSheetRow("Cores", "B3", &[]any{"id", "x", "y", "sum"}),
		book.SetSheetRow("Cores", "C4", &[]any{1022, "2,5"}),
		book.SetCellRichText("Cores", "B4", []excelize.RichTextRun{{Text: "Z"}, {Text: "oë", Font: &excelize.Font{Bold: true}}}),
		book.SetSheetRow("Cores", "B6", &[]any{"b", -3.25, 4.125}),
		book.SetCellFormula("Cores", "E6", "C6+D6"),
	)
	data, writeErr := book.WriteToBuffer()
	if err := errors.Join(err, writeErr, book.Close()); err != nil {
		tb.Fatal(err)
	}
	return data.Bytes()
}

func TestWorkbook(t *testing.T) {
	data := workbookBytes(t)
	for _, options := range []Options{{}, {Sheet: "cores"}, {Expect: []string{"x"}}} {
		if got, err := summary(string(data), options); got != sample {
			t.Errorf("%+v: got %q, %v", options, got, err)
		}
	}
	if _, err := summary(string(data), Options{Sheet: "Soil"}); err == nil || !strings.Contains(err.Error(), `"Sheet1", "Cores"`) {
		t.Errorf("an unknown sheet gave %v", err)
	}
	table, _ := Parse("cores.xlsx", data, Options{})
	if _, err := table.Number(1, table.Find("sum")); err == nil || !strings.Contains(err.Error(), `row 6, column "sum": "=C6+D6"`) {
		t.Errorf("a formula with no value gave %v", err)
	}
}

func TestFileLimits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "vast.csv")
	if _, err := Read(path, Options{}); err == nil || !strings.Contains(err.Error(), "no such file") {
		t.Errorf("got %v", err)
	}
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, userfile.MaxBytes+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path, Options{}); err == nil || !strings.Contains(err.Error(), "limit of 256 MB") {
		t.Errorf("got %v", err)
	}
}

func TestWriterKeepsTextAsText(t *testing.T) {
	var out bytes.Buffer
	w := NewWriter(&out)
	w.Row("=1+1", "-2+3", "@a", "\t+A1", "a,b", format.Float(-117.5), format.Float(5180586), format.Float(1e-9), format.Float(math.NaN()))
	if err := w.Flush(); err != nil || out.String() != "'=1+1,'-2+3,'@a,'\t+A1,\"a,b\",-117.5,5180586,1e-09,\n" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range savedForms {
		f.Add([]byte(data))
	}
	f.Fuzz(checkParse)
}

func FuzzSheet(f *testing.F) {
	f.Add(`<worksheet><row r="1"><c r="A1" t="inlineStr"><is><t>x</t></is></c><c t="s"><v>0</v></c></row><row><c r="B2"><v>1.5</v></c><c><f>A1</f></c></row></worksheet>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		checkParse(t, zipped(t, map[string]string{
			"_rels/.rels":                `<Relationships><Relationship Id="1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
			"xl/workbook.xml":            `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="a" sheetId="1" r:id="1"/></sheets></workbook>`,
			"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="worksheets/a.xml"/></Relationships>`,
			"xl/sharedStrings.xml":       `<sst><si><t>y</t></si></sst>`,
			"xl/worksheets/a.xml":        sheet,
		}))
	})
}

func zipped(t *testing.T, members map[string]string) []byte {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range members {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = member.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func checkParse(t *testing.T, data []byte) {
	t.Helper()
	table, err := Parse("fuzz", data, Options{Expect: []string{"x"}})
	if err != nil {
		if _, ok := errors.AsType[*fault.Error](err); !ok {
			t.Fatalf("not a fault: %v", err)
		}
		return
	}
	for i, row := range table.Rows {
		if len(row.Cells) != len(table.Header) {
			t.Fatalf("row %q under %q", row.Cells, table.Header)
		}
		for column := range row.Cells {
			if value, _ := table.Number(i, column); math.IsInf(value, 0) {
				t.Fatalf("%q is %v", row.Cells[column], value)
			}
		}
	}
}
