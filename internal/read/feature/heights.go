package feature

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	zNames = []string{"z", "elevation", "elev", "ele", "altitude", "alt", "pointz", "altitud", "altitudine", "elevación", "elevacion", "elevação", "cota",
		"élévation", "elevft", "elevm", "altft", "altm", "masl", "mamsl", "msnm", "ortho", "orthometric", "seehöhe", "geländehöhe", "maaiveld", "標高", "海拔", "高程"}
	gluedUnit = lazy.Regexp(`^(elev|alt)(ft|m)\b`)
	// datumWords may stand beside one of zNames, as its unit may.
	datumWords = []string{"in", "us", "survey", "intl", "above", "sea", "level", "asl", "msl", "amsl", "a", "s", "l", "navd", "ngvd", "ahd", "nap", "gps", "ground", "site",
		"surface", "land", "height", "ht", "egm", "odn", "aod"}
	// vagueZNames may as well be the height of a tree or of a sensor.
	vagueZNames = []string{"height", "höhe", "hoehe", "hoogte", "hauteur", "altura", "quota", "rl", "высота"}
)

// heightColumn returns the column of a table that holds heights, or -1. It passes over such as "z_score" and "alt_id".
func heightColumn(t *table.Table) int {
	if column := t.Find(zNames...); column >= 0 {
		return column
	}
	return slices.IndexFunc(t.Header, func(heading string) bool { return namesHeight(heading, zNames) })
}

// namesHeight reports whether a heading is one of names, with nothing but a unit or a datum beside it.
func namesHeight(heading string, names []string) bool {
	bare, _ := table.SplitUnit(heading)
	return table.IsNamed(bare, names...) && !slices.ContainsFunc(table.Words(bare), func(word string) bool {
		return !slices.Contains(names, word) && !slices.Contains(datumWords, word) && units.OfHeight(word) == 0
	})
}

// warnOfUnusedHeights names a column that may hold the heights which the points lack.
func (l *layer) warnOfUnusedHeights(rows []int) {
	t := l.Attributes
	if slices.ContainsFunc(rows, func(row int) bool {
		return len(l.geometries[row].points) > 0 && math.Abs(l.geometries[row].points[0].z) > 0
	}) || l.heightWarnings != nil {
		return
	}
	for column, heading := range t.Header {
		if (namesHeight(heading, zNames) || namesHeight(heading, vagueZNames)) &&
			slices.ContainsFunc(rows, func(row int) bool { return strings.ContainsAny(t.Cell(row, column), "123456789") }) {
			l.heightWarnings = []string{fmt.Sprintf("%s: the column %q is not read as the height of the ground; if it is that, name it with z", l.File, heading)}
			return
		}
	}
}

// heightUnitColumn returns the column that gives each row's unit of height, or -1: one named for the heights, or a plain "unit" right after them.
func heightUnitColumn(t *table.Table, heights int) int {
	unitNames := []string{"unit", "units", "uom", "unidad", "unité", "einheit"}
	for column, heading := range t.Header {
		others, ok := table.Besides(heading, unitNames)
		if ok && (others == "" && column == heights+1 || table.IsNamed(heading, slices.Concat(zNames, vagueZNames, []string{"vertical", "vert"})...)) {
			return column
		}
	}
	return -1
}

// heightWithUnit reads a cell such as "2500 ft". The unit is in metres, and 0 for any other cell.
func heightWithUnit(t *table.Table, row, column int) (value, unit float64) {
	cell := t.Cell(row, column)
	name := strings.TrimLeft(cell, "+-0123456789.,")
	value, err := t.NumberIn(row, column, strings.TrimSuffix(cell, name))
	if err != nil || table.HasDigit(name) {
		return 0, 0
	}
	return value, units.OfHeight(strings.Replace(name, "'", "ft", 1))
}

// readHeights gives the rows' points the heights in a column: the named one, or a table's usual one.
func (l *layer) readHeights(rows []int) error {
	t, column := l.Attributes, -1
	if l.options.Z != "" {
		var err error
		if column, err = t.Column(l.options.Z); err != nil {
			return err
		}
	} else if l.vertexList {
		column = heightColumn(t)
	}
	if column < 0 {
		l.warnOfUnusedHeights(rows)
		return nil
	}
	l.heightUnit = units.OfHeight(gluedUnit().ReplaceAllString(strings.Join(table.Words(t.Heading(column)), " "), "$2"))
	if _, unit := table.SplitUnit(t.Header[column]); l.heightUnit == 0 && unit != "" && l.options.HeightUnit == 0 {
		l.warn("the column %q names no known unit of height; height_unit sets one", t.Header[column])
	}
	var unread []int
	unitColumn := heightUnitColumn(t, column)
	for _, row := range rows {
		height, err := t.Number(row, column)
		value, unit := height, 0.0
		if err != nil {
			value, unit = heightWithUnit(t, row, column)
		} else if unitColumn >= 0 {
			unit = units.OfHeight(t.Cell(row, unitColumn))
		}
		if unit != 0 {
			l.heightUnit = cmp.Or(l.heightUnit, unit)
			height, err = value*(unit/l.heightUnit), nil
		}
		if err != nil {
			// A column that only might be the height does not get to fail the file.
			if l.options.Z != "" || format.Key(t.Header[column]) == "z" {
				return err
			}
			height, unread = math.NaN(), append(unread, row)
		}
		for i := range l.geometries[row].points {
			l.geometries[row].points[i].z = height
		}
	}
	l.heightWarnings = t.WarnOf(column, unread, "cannot read %s as a height")
	return nil
}

// Heights returns Z in metres, with NaN for a point that has none, or nil when none has. system is the one that the
// points were settled to be in.
func (p *Points) Heights(system *crs.System) (heights []float64, warnings []string) {
	warnings = slices.Clone(p.heightWarnings)
	if p.Z == nil {
		return nil, warnings
	}
	rule := p.heightUnits
	rule.Vertical, rule.Horizontal = cmp.Or(rule.Vertical, system.HeightUnit()), system.Unit()
	metres, warning := rule.Unit()
	if warning != "" && slices.ContainsFunc(p.Z, func(z float64) bool { return math.Abs(z) > 0 }) {
		warnings = append(warnings, p.File+": "+warning)
	}
	// A height of 999 is ordinary.
	fills, _ := table.FillValues(p.Z)
	fills = slices.DeleteFunc(fills, func(code float64) bool { return code > 0 && code < 9999 })
	for _, code := range fills {
		warnings = append(warnings, fmt.Sprintf("%s: a height of %g is taken to be a code for no value", p.File, code))
	}
	for _, z := range p.Z {
		if slices.Contains(fills, z) {
			z = math.NaN()
		}
		heights = append(heights, z*metres)
	}
	return heights, warnings
}
