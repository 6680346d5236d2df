package table

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

var spelledAngles = map[string]string{
	`46°46'43.6"N`: "46.77878N", "46d46m43.6sN": "46.77878N", `46 deg 46' 43.6" N`: "46.77878N", "46 46 43.6 n": "46.77878N",
	"46° 46‘ 43.6“ N": "46.77878N", "46º46´43,6´´S": "46.77878S", "N46°46.727'": "46.77878N", "46:46:43.6": "46.77878", "46-46-43.6W": "46.77878W",
	"46d46m43.6s": "46.77878", "46D46M43.6S": "46.77878", "46d46m43.6S": "46.77878S", "46d46m43.6sS": "46.77878S", "46d46m43.6s S": "46.77878S",
	`46d46'43.6"s`: "46.77878S", "46d46.727mS": "46.77878S", "46 46 43.6s": "46.77878S", `46°46'43".6 Sur`: "46.77878S", "46N46 43.6": "46.77878N",
	"46 degrees 46 minutes 43.6 seconds South": "46.77878S", "46.46.43,6 E": "46.77878E", "46o46'43.6''O": "46.77878O", "北緯46度46分43.6秒": "46.77878N",
	"46°46′43.6″ ю.ш.": "46.77878S", "−0° 30'": "-0.50000", "33.5degS": "33.50000S", "33.5° W": "33.50000W", "S 33.5": "33.50000S", "N-46 30": "46.50000N",
	"46°61'": "", "46.5 30": "", "N 46 S": "", "46 km": "", "1 2 3 4": "", "46.778.123": "", "north": "", ".5 N": "",
}

func TestAnglesAsPeopleWriteThem(t *testing.T) {
	for text, want := range spelledAngles {
		got := ""
		if angle, ok := ParseAngle(text); ok {
			got = strings.TrimRight(fmt.Sprintf("%.5f%c", angle.Degrees, angle.Hemisphere), "\x00")
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

var spelledDates = map[string][]string{
	"2024-03-05 00:00:00 24h0m0s": {
		"2024-03-05", "2024/3/5", "20240305", "5/3/2024", "05.03.24", "5-Mar-24", "05MAR2024", "March 5th, 2024", "Tue, 5 Mar 2024",
		"5. März 2024", "5 de marzo de 2024", "2024年3月5日", "2024.03.05.", "5.III.2024", "mardi 5 mars 2024",
	},
	"2024-03-05 14:30:00 1m0s":     {"2024-03-05 14:30", "5/3/2024 2:30 PM", "5 mars 2024 14h30", "2024-03-05T16:30+02:00", "March 5, 2024 at 2:30 p.m.", "5/3/2024 2:30 PM PST", "5.3.2024 14.30", "05.03.2024 14:30 Uhr"},
	"2024-03-05 00:30:15 1s":       {"2024-03-05T00:30:15Z", "5/3/24 12:30:15 am", "20240305T003015", "2024:03:05 00:30:15", "2024/03/04 21:00:15-0330", "2024-03-05 00:30:15.000 UTC", "05MAR2024:00:30:15", "Tue Mar 5 00:30:15 CET 2024"},
	"2024-03-01 00:00:00 744h0m0s": {"2024-03", "March 2024", "3/2024"},
	"":                             {"2024", "2024.3", "0-10", "31/2/2024", "3/15/2024", "2024-03-05 25:00", "plot 5-3-24", "1.2.3", ""},
}

func TestDatesAsPeopleWriteThem(t *testing.T) {
	for want, texts := range spelledDates {
		for _, text := range texts {
			got := ""
			if date, ok := parseDate(text, dayFirst); ok {
				got = fmt.Sprint(date.Start.UTC().Format(time.DateTime), " ", date.End.Sub(date.Start))
			}
			if got != want {
				t.Errorf("%s: got %q, want %q", text, got, want)
			}
		}
	}
}

func TestWorkbookDates(t *testing.T) {
	for from1904, want := range map[bool]string{false: "[2024-03-15 2024-03-15 12:00:00 45366]", true: "[2028-03-16 2028-03-16 12:00:00 45366]"} {
		book := excelize.NewFile()
		day, _ := book.NewStyle(&excelize.Style{NumFmt: 14})
		moment, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new("dd.mm.yyyy hh:mm")})
		err := errors.Join(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetSheetRow("Sheet1", "A1", &[]any{"day", "moment", "x"}), book.SetSheetRow("Sheet1", "A3", &[]any{45366, 45366.5, 45366}),
			book.SetCellStyle("Sheet1", "A3", "A3", day), book.SetCellStyle("Sheet1", "B3", "B3", moment))
		data, writeErr := book.WriteToBuffer()
		if err := errors.Join(err, writeErr); err != nil {
			t.Fatal(err)
		}
		if table, err := Parse("a.xlsx", data.Bytes(), Options{}); err != nil || fmt.Sprint(table.Rows[0].Cells) != want {
			t.Errorf("got %+v, %v", table, err)
		}
	}
}

func TestLaboratoryCodesAreNeverSilent(t *testing.T) {
	for cell, want := range map[string]string{
		"-9999": "NaN missing", "-999.9": "NaN missing", "-99": "NaN missing", "99999": "NaN missing", "-3.4e38": "NaN missing", "999": "999 kept",
		"-6999": "NaN missing", "-2222": "NaN missing", "-1e10": "NaN missing", "-9": "-9 kept", "> 10 000": "10000 upper",
		"ND": "40 unstated", "n.d.": "40 unstated", "BDL": "40 unstated", "<LOD": "40 unstated", "< L.O.Q.": "40 unstated", "not detected": "40 unstated",
		"≤10": "5 half", "<= 10": "5 half", "10 U": "5 half", "ND (10)": "5 half", "ND<10": "5 half", "<10 mg/kg": "5 half", "<LOD (10)": "5 half",
		">1000": "1000 upper", "≥ 1000": "1000 upper", ">ULOQ": "beyond a laboratory's limit", "lost": "not a finite number",
	} {
		table, err := Parse("lab.csv", []byte("id,zinc\na,"+cell+"\nb,80\nc,610\nd,99.9\n"), Options{})
		if err != nil {
			t.Fatal(err)
		}
		values, warnings, err := table.Measurements(1)
		value, word, _ := strings.Cut(want, " ")
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && (fmt.Sprint(values[0]) != value || len(warnings) != 1 || !strings.Contains(warnings[0], word)) {
			t.Errorf("%s: got %v, %q, %v", cell, values, warnings, err)
		}
	}
}

func FuzzCell(f *testing.F) {
	for text := range spelledAngles {
		f.Add(text)
	}
	for _, texts := range spelledDates {
		f.Add(texts[1])
	}
	f.Add("<LOD (10)")
	f.Fuzz(func(t *testing.T, cell string) {
		if angle, ok := ParseAngle(cell); ok && math.IsNaN(angle.Degrees-angle.Degrees) {
			t.Errorf("the angle is %v", angle.Degrees)
		}
		if date, ok := parseDate(cell, monthFirst); ok && !date.End.After(date.Start) {
			t.Errorf("the date is %v", date)
		}
		table, _ := New("fuzz", "", []string{"a"}, []Row{{1, []string{cell}}, {2, []string{"5"}}})
		if values, warnings, err := table.Measurements(0); err == nil && !isNumber(cell) && !math.IsNaN(values[0]) && warnings == nil {
			t.Errorf("text silently became %v", values[0])
		}
	})
}
