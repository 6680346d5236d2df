package feature

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	zNames = []string{"z", "elevation", "elev", "ele", "altitude", "alt", "pointz", "altitud", "altitudine", "elevación", "elevacion", "elevação", "cota"}
	// datumWords may stand beside one of zNames, as its unit may.
	datumWords = []string{"in", "us", "survey", "intl", "above", "sea", "level", "asl", "msl", "amsl", "a", "s", "l", "navd", "ngvd", "ahd", "nap", "gps", "ground", "site"}
)

// heightColumn returns the column of a table that holds heights, or -1. It passes over such as "z_score" and "alt_id".
func heightColumn(t *table.Table) int {
	if column := t.Find(zNames...); column >= 0 {
		return column
	}
	return slices.IndexFunc(t.Header, func(heading string) bool {
		bare, _ := table.SplitUnit(heading)
		return isNamed(bare, zNames) && !slices.ContainsFunc(words(bare), func(word string) bool {
			return !slices.Contains(zNames, word) && !slices.Contains(datumWords, word) && units.OfHeight(word) == 0
		})
	})
}

// heightWithUnit reads a cell such as "2500 ft". The unit is in metres, and 0 for any other cell.
func heightWithUnit(cell string) (value, unit float64) {
	name := strings.TrimLeft(cell, "+-0123456789.")
	value, err := parseFinite(strings.TrimSuffix(cell, name))
	if err != nil || strings.ContainsAny(name, "0123456789") {
		return 0, 0
	}
	return value, units.OfHeight(strings.Replace(name, "'", "ft", 1))
}

// readHeights gives the rows' points the heights in a column: the named one, or a table's usual one.
func (l *layer) readHeights(rows []int, options Options) error {
	t, column := l.Attributes, -1
	if options.Z != "" {
		var err error
		if column, err = t.Column(options.Z); err != nil {
			return err
		}
	} else if l.vertexList {
		column = heightColumn(t)
	}
	if column < 0 {
		return nil
	}
	l.heightUnit = units.OfHeight(strings.Join(words(t.Heading(column)), " "))
	if _, unit := table.SplitUnit(t.Header[column]); l.heightUnit == 0 && unit != "" && options.HeightUnit == 0 {
		l.warn("the column %q names no known unit of height; height_unit sets one", t.Header[column])
	}
	var unread []int
	for _, row := range rows {
		height, err := t.Number(row, column)
		if err != nil {
			if value, unit := heightWithUnit(t.Rows[row].Cells[column]); unit != 0 {
				l.heightUnit = cmp.Or(l.heightUnit, unit)
				height, err = value*unit/l.heightUnit, nil
			}
		}
		if err != nil {
			// A column that only might be the height does not get to fail the file.
			if options.Z != "" || format.Key(t.Header[column]) == "z" {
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
