package feature

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

func (l *layer) parseTable(data []byte) (err error) {
	expect := append([]string{l.options.X, l.options.Y}, wktNames...)
	for _, naming := range namings {
		expect = slices.Concat(expect, naming.x, naming.y)
	}
	l.Attributes, err = table.Parse(l.File, data, table.Options{
		Sheet: l.options.Layer, Encoding: l.options.Encoding, Expect: expect, Suits: func(t *table.Table) bool { return hasCoordinates(t, l.options) },
	})
	if err == nil {
		l.layers = l.Attributes.Sheets
	}
	return err
}

// locate reads the geometries of a table's rows: from well-known text, from two columns, or from one that holds both angles.
func (l *layer) locate(rows []int) error {
	t := l.Attributes
	x, y, err := l.coordinateColumns()
	if wkt := t.Find(wktNames...); wkt >= 0 && l.options.X == "" && (err != nil || l.want != wantPoints) &&
		slices.ContainsFunc(rows, func(row int) bool { return strings.Contains(t.Cell(row, wkt), "(") }) {
		return l.readWKT(rows, wkt)
	}
	l.vertexList, l.geometries = true, make([]geometry, len(t.Rows))
	if err == nil {
		return l.readColumns(rows, x, y)
	} else if column := pairColumn(t); column >= 0 && l.options.X+l.options.Y == "" {
		return l.readPairs(rows, column)
	}
	return err
}

// known returns the system that the file names, or else the one given for it.
func (l *layer) known() *crs.System { return cmp.Or(l.CRS, l.options.CRS) }

func (l *layer) readColumns(rows []int, xColumn, yColumn int) error {
	east, north := l.newAxis(xColumn, "EW", lonNames), l.newAxis(yColumn, "NS", latNames)
	east.readHeading(yColumn)
	north.readHeading(xColumn)
	findLetters(east, north)
	for _, row := range rows {
		x, xErr := east.read(row)
		y, yErr := north.read(row)
		if err := cmp.Or(xErr, yErr); err != nil {
			return err
		}
		if !math.IsNaN(x + y) {
			l.geometries[row] = pointAt(x, y)
		}
	}
	east.warnOfGuesses()
	north.warnOfGuesses()
	l.dropFillValues(rows)
	l.warnOfDatum(rows, east.degrees)
	if east.degrees && north.degrees {
		l.Degrees = !l.CRS.IsGeographic() // unless a .prj has said which degrees
		return nil
	}
	if err := l.readZones(rows); err != nil || east.degrees {
		return err
	}
	scale := l.headedScale(xColumn)
	for _, row := range rows {
		if points := l.geometries[row].points; points != nil {
			points[0].Point = points[0].Times(scale)
		}
	}
	return nil
}

// dropFillValues empties the rows that have one code such as -9999 for both coordinates, far from the others.
func (l *layer) dropFillValues(rows []int) {
	var xs, ys []float64
	for _, row := range rows {
		for _, p := range l.geometries[row].points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	said := false
	xFills, _ := table.FillValues(xs)
	yFills, _ := table.FillValues(ys)
	for _, row := range rows {
		if p := l.geometries[row].points; p != nil && p[0].X == p[0].Y && math.Abs(p[0].X) >= 999 && slices.Contains(xFills, p[0].X) && slices.Contains(yFills, p[0].Y) {
			if l.geometries[row].points = nil; !said {
				l.warn("coordinates of %g, as at %s, are taken to be a code for no value", p[0].X, l.Attributes.Where(row))
			}
			said = true
		}
	}
}

// headedScale returns the factor from the unit in a coordinate's heading to that of its system.
func (l *layer) headedScale(column int) float64 {
	heading, system := l.Attributes.Heading(column), l.known()
	switch metres := units.OfHeight(strings.Join(table.Words(heading), " ")); {
	case metres == 0, math.Abs(metres/system.Unit()-1) < 1e-4: // "ft" serves for either foot
	case system == nil:
		l.warn("the column %q is read as metres; convert it, or name its system with crs", heading)
	default:
		l.warn("x and y are converted from the unit of the column %q to that of %s; if they are in that unit already, correct the heading", heading, system)
		return metres / system.Unit()
	}
	return 1
}

// olderDatum matches the usual datums that lie tens or hundreds of metres from WGS 84.
var olderDatum = lazy.Regexp(`(?i)nad\W?(19)?27|north american.*1927|ed\W?(19)?[57]0|european.*1950|agd|osgb|sad\W?69|psad|c[oó]rrego|tokyo|pulkovo|` +
	`potsdam|dhdn|nzgd\W?(19)?49|arc\W?19[56]0|cape|adindan|minna|indian|kertau|luzon|beijing|xian|hawaiian|campo inchauspe|bogot`)

// warnOfDatum speaks of a column that puts rows on such a datum. No datum is taken from it, since its names are too loose.
func (l *layer) warnOfDatum(rows []int, degrees bool) {
	t := l.Attributes
	for column, heading := range t.Header {
		if !table.IsNamed(heading, "datum", "geodeticdatum") {
			continue
		}
		values := distinctValues(t, rows, column)
		if len(values) == 1 && (l.CRS != nil || l.options.Override || l.options.CRS != nil && !degrees) {
			continue
		}
		if at := slices.IndexFunc(rows, func(row int) bool { return olderDatum().MatchString(t.Cell(row, column)) }); at >= 0 {
			l.warn("the column %q is not used, though its %.40q at %s may lie hundreds of metres from WGS 84; give each datum's rows their own crs",
				heading, t.Cell(rows[at], column), t.Where(rows[at]))
		}
	}
}
