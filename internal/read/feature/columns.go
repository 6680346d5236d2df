package feature

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/table"
)

func parseTable(file string, data []byte, options Options) (*layer, error) {
	expect := append([]string{options.X, options.Y}, wktNames...)
	for _, naming := range namings {
		expect = slices.Concat(expect, naming.x, naming.y)
	}
	attributes, err := table.Parse(file, data, table.Options{
		Sheet: options.Layer, Encoding: options.Encoding, Expect: expect, Suits: func(t *table.Table) bool { return hasCoordinates(t, options) },
	})
	if err != nil {
		return nil, err
	}
	return &layer{Source: Source{File: file, Attributes: attributes}, layers: attributes.Sheets}, nil
}

// locate reads the geometries of a table's rows from its columns.
func (l *layer) locate(rows []int, options Options, want wanted) error {
	t := l.Attributes
	x, y, err := l.coordinateColumns(options)
	if wkt := t.Find(wktNames...); wkt >= 0 && options.X == "" && (err != nil || want != wantPoints) &&
		slices.ContainsFunc(rows, func(row int) bool { return strings.Contains(t.Rows[row].Cells[wkt], "(") }) {
		return l.readWKT(rows, wkt)
	}
	if err != nil {
		return err
	}
	geographic := cmp.Or(l.CRS, options.CRS).IsGeographic()
	east, north := l.newAxis(x, y, "EW", lonNames, geographic), l.newAxis(y, x, "NS", latNames, geographic)
	findLetters(east, north)
	l.warnOfUnit(x, options)
	l.vertexList, l.geometries = true, make([]geometry, len(t.Rows))
	for _, row := range rows {
		var p geo.Point
		if p.X, err = east.read(row); err != nil {
			return err
		}
		if p.Y, err = north.read(row); err != nil {
			return err
		}
		if !math.IsNaN(p.X + p.Y) {
			l.geometries[row] = pointAt(p.X, p.Y, math.NaN())
		}
	}
	east.warnOfGuesses()
	north.warnOfGuesses()
	l.dropFillValues(rows)
	if !east.degrees || !north.degrees {
		return l.readZones(rows, options)
	}
	l.Degrees = !l.CRS.IsGeographic() // unless a .prj has said which degrees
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

func (l *layer) warnOfUnit(column int, options Options) {
	_, unit := table.SplitUnit(l.Attributes.Header[column])
	if l.CRS == nil && options.CRS == nil && slices.Contains([]string{"km", "cm", "mm", "ft", "feet"}, strings.ToLower(unit)) {
		l.warn("the column %q is read as metres; convert it, or name its system with crs", l.Attributes.Header[column])
	}
}

func givenColumns(t *table.Table, options Options) (x, y int, err error) {
	if options.X == "" || options.Y == "" {
		return 0, 0, fault.New(t.File, "only one of the two coordinate columns is named").WithHint("name both x and y, or neither")
	}
	if x, err = t.Column(options.X); err != nil {
		return 0, 0, err
	}
	if y, err = t.Column(options.Y); err != nil {
		return 0, 0, err
	}
	if isNamed(t.Header[x], latNames) && isNamed(t.Header[y], lonNames) {
		return 0, 0, fault.New(t.File, "x is the column %q and y is %q, which looks swapped", t.Header[x], t.Header[y]).
			WithHint("x is the longitude and y is the latitude")
	}
	return x, y, nil
}

// headlessColumns takes x and y to come first, or after a column of ids.
func (l *layer) headlessColumns() (x, y int, err error) {
	t := l.Attributes
	counts := len(t.Rows) > 2
	for row := range t.Rows {
		counts = counts && t.Rows[row].Cells[0] == strconv.Itoa(row+1)
	}
	if _, err := t.Number(0, 0); len(t.Header) > 2 && (err != nil || counts) {
		t.Header[0], x = "id", 1
	}
	if len(t.Header) < 2 {
		return 0, 0, fault.New(t.File, "there is only one column").WithHint("separate x and y with commas, semicolons, tabs or spaces")
	}
	l.warn("there is no header row, so column %d is taken as x and column %d as y", x+1, x+2)
	return x, x + 1, nil
}

func hasCoordinates(t *table.Table, options Options) bool {
	if len(t.Rows) == 0 || t.Headless {
		return false
	}
	_, _, err := (&layer{Source: Source{Attributes: t}}).coordinateColumns(options)
	return err == nil || t.Find(wktNames...) >= 0
}
