package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// Heading returns a column's name with what a row of units says of it.
func (t *Table) Heading(column int) string {
	if column < len(t.units) {
		return t.Header[column] + " " + t.units[column]
	}
	return t.Header[column]
}

// SplitUnit parts a name such as "Depth (m)" or "Depth [m]" into "Depth" and "m".
func SplitUnit(name string) (bare, unit string) {
	name = strings.ReplaceAll(strings.ReplaceAll(name, "（", "("), "）", ")")
	open := strings.LastIndexAny(name, "([")
	if open <= 0 || !strings.HasSuffix(name, ")") && !strings.HasSuffix(name, "]") {
		return name, ""
	}
	return strings.TrimSpace(name[:open]), strings.TrimSpace(name[open+1 : len(name)-1])
}

func bareKey(name string) string {
	bare, _ := SplitUnit(name)
	return format.Key(bare)
}

// matches returns the columns that fit name best: exactly, by Key, or with their unit left off.
func (t *Table) matches(name string) []int {
	name = strings.TrimSpace(name)
	key := format.Key(name)
	for _, fits := range []func(string) bool{
		func(heading string) bool { return heading == name },
		func(heading string) bool { return format.Key(heading) == key },
		func(heading string) bool { return bareKey(heading) == key },
	} {
		var columns []int
		for column, heading := range t.Header {
			if key != "" && fits(heading) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			return columns
		}
	}
	return nil
}

// Find returns the column of the first of names that the table has, or -1. Letter case, spaces and
// a unit in brackets do not matter.
func (t *Table) Find(names ...string) int {
	for _, name := range names {
		if columns := t.matches(name); columns != nil {
			return columns[0]
		}
	}
	return -1
}

// Column is Find for a name that the user gave, or a column's number from 1. It fails when no
// column fits, or when several do and they differ.
func (t *Table) Column(name string) (int, error) {
	columns := t.matches(name)
	if columns == nil {
		if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= len(t.Header) {
			return number - 1, nil
		}
		return -1, t.noColumn(name)
	}
	first := columns[0]
	for _, other := range columns[1:] {
		if !t.SameCells(first, other) {
			return -1, fault.New(t.File, "%q could be column %d (%q) or column %d (%q)",
				name, first+1, t.Header[first], other+1, t.Header[other]).
				WithHint("give the column's number, or rename one of them")
		}
	}
	return first, nil
}

func (t *Table) noColumn(name string) error {
	err := fault.New(t.File, "there is no column %q", name)
	switch near := fault.Nearest(name, t.Header); {
	case t.Headless:
		return err.WithHint("the file has no header row: add one, or give a column's number, 1 to %d", len(t.Header))
	case len(t.Header) == 0:
		return err.WithHint("the file holds no attributes")
	case near != "":
		return err.WithHint("did you mean %q?", near)
	}
	return err.WithHint("the columns are %s", format.List(t.Header))
}

var wordBoundary = lazy.Regexp(`(\p{Ll})(\p{Lu})|(\p{Lu}{2})(\p{Lu}\p{Ll})`)

// Words splits a heading such as "GPSLat_dd" into "gps", "lat" and "dd".
func Words(heading string) []string {
	spaced := strings.ReplaceAll(wordBoundary().ReplaceAllString(heading, "$1$3 $2$4"), "º", " ")
	return strings.FieldsFunc(strings.ToLower(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
}

// IsNamed reports whether one of names is a heading, less its unit, or a word of it.
func IsNamed(heading string, names ...string) bool {
	_, ok := Besides(heading, names)
	return ok
}

// Besides is IsNamed, and also returns the heading's other words and its digits.
func Besides(heading string, names []string) (others string, ok bool) {
	bare, _ := SplitUnit(heading)
	if slices.Contains(names, format.Key(bare)) {
		return "", true
	}
	all := Words(bare)
	at := slices.IndexFunc(all, func(word string) bool { return slices.Contains(names, word) })
	if at < 0 {
		return "", false
	}
	// "Lat S" goes with "Lon W".
	rest := slices.DeleteFunc(slices.Delete(all, at, at+1), func(word string) bool { return Hemisphere(word) != 0 })
	return " " + strings.Join(rest, " ") + strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, bare), true
}
