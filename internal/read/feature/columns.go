package feature

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// The usual names of columns, the likeliest first.
var (
	lonNames = []string{"lon", "longitude", "long", "lng", "decimallongitude", "londd", "longdd", "longitud", "längengrad"}
	latNames = []string{"lat", "latitude", "decimallatitude", "latdd", "latitud", "breitengrad"}
	xNames   = []string{"x", "easting", "east", "eastings", "utmx", "utme", "xutm", "pointx", "xcoord", "coordx", "coordsx1", "rechtswert"}
	yNames   = []string{"y", "northing", "north", "northings", "utmy", "utmn", "yutm", "pointy", "ycoord", "coordy", "coordsx2", "hochwert"}
	zNames   = []string{"z", "elevation", "elev", "ele", "altitude", "alt", "pointz"}
	wktNames = []string{"wkt", "geometry", "geom", "thegeom", "wktgeom", "shape"}
)

func parseTable(file string, data []byte, options Options) (*layer, error) {
	expect := slices.Concat(lonNames, latNames, xNames, yNames, wktNames, []string{options.X, options.Y})
	attributes, err := table.Parse(file, data, table.Options{Sheet: options.Layer, Encoding: options.Encoding, Expect: expect})
	if err != nil {
		return nil, err
	}
	return &layer{Source: Source{File: file, Attributes: attributes}}, nil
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
	z := t.Find(zNames...)
	if options.Z != "" {
		if z, err = t.Column(options.Z); err != nil {
			return err
		}
	}
	l.vertexList, l.Degrees = true, isNamed(t.Header[x], lonNames) && isNamed(t.Header[y], latNames)
	if l.Degrees && l.CRS.IsGeographic() {
		l.Degrees = false // a .prj has said which degrees
	}
	l.warnOfUnit(x, options)
	l.geometries = make([]geometry, len(t.Rows))
	for _, row := range rows {
		at := [3]float64{2: math.NaN()}
		if at[0], err = coordinate(t, row, x, "EW"); err != nil {
			return err
		}
		if at[1], err = coordinate(t, row, y, "NS"); err != nil {
			return err
		}
		if z >= 0 {
			// A column that only might be the height does not get to fail the file.
			if height, err := t.Number(row, z); err == nil {
				at[2] = height
			} else if options.Z != "" || format.Key(t.Header[z]) == "z" {
				return err
			}
		}
		if !math.IsNaN(at[0] + at[1]) {
			l.geometries[row] = pointAt(at[0], at[1], at[2])
		}
	}
	return nil
}

func (l *layer) warnOfUnit(column int, options Options) {
	_, unit := table.SplitUnit(l.Attributes.Header[column])
	if l.CRS == nil && options.CRS == nil && slices.Contains([]string{"km", "cm", "mm", "ft", "feet"}, strings.ToLower(unit)) {
		l.warn("the column %q is read as metres; convert it, or name its system with crs", l.Attributes.Header[column])
	}
}

func (l *layer) coordinateColumns(options Options) (x, y int, err error) {
	t := l.Attributes
	switch {
	case options.X != "" || options.Y != "":
		return givenColumns(t, options)
	case t.Headless:
		return l.headlessColumns()
	}
	// Degrees say where they are, so they come first unless the system of x and y is known.
	pairs := [][2][]string{{lonNames, latNames}, {xNames, yNames}}
	if l.CRS != nil && !l.CRS.IsGeographic() {
		slices.Reverse(pairs)
	}
	for _, find := range []func(*table.Table, []string) int{findByName, findByWord} {
		for _, pair := range pairs {
			if x, y = find(t, pair[0]), find(t, pair[1]); x >= 0 && y >= 0 && x != y {
				return givenColumns(t, Options{X: t.Header[x], Y: t.Header[y]}) // which refuses a repeated name
			}
		}
	}
	return 0, 0, fault.New(t.File, "cannot tell which columns hold the coordinates").
		WithHint("name them x and y, or lon and lat, or say which they are; the columns are %s", format.List(t.Header))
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

// findByName passes over a column with nothing in it, as when a form has room for both kinds of coordinate.
func findByName(t *table.Table, names []string) int {
	column := t.Find(names...)
	if column < 0 || !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return !table.IsMissing(row.Cells[column]) }) && len(t.Header) > 3 {
		return -1
	}
	return column
}

// findByWord returns the only column with one of names as a word, as in "GPS_lat" or "x_m".
func findByWord(t *table.Table, names []string) int {
	isMatch := func(heading string) bool { return isNamed(heading, names) }
	column := slices.IndexFunc(t.Header, isMatch)
	if column >= 0 && slices.ContainsFunc(t.Header[column+1:], isMatch) {
		return -1
	}
	return column
}

func isNamed(heading string, names []string) bool {
	bare, _ := table.SplitUnit(heading)
	words := strings.FieldsFunc(strings.ToLower(bare), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(append(words, format.Key(bare)), func(word string) bool { return slices.Contains(names, word) })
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

// coordinate reads a number, or an angle that ends or starts with one of the two hemispheres.
func coordinate(t *table.Table, row, column int, hemispheres string) (float64, error) {
	value, err := t.Number(row, column)
	if err != nil && isNamed(t.Header[column], slices.Concat(lonNames, latNames)) {
		if angle, ok := parseAngle(t.Rows[row].Cells[column], hemispheres); ok {
			return angle, nil
		}
	}
	return value, err
}

// parseAngle reads forms such as 46°46'43.6"N, "N 46 46.727" and "117.08 W".
func parseAngle(text, hemispheres string) (float64, bool) {
	text, sign := strings.ToUpper(text), 1.0
	bare := strings.Trim(text, hemispheres)
	if len(text)-len(bare) > 1 {
		return 0, false
	}
	if strings.Contains(text, hemispheres[1:]) {
		sign = -1
	}
	if rest, negative := strings.CutPrefix(strings.ReplaceAll(bare, "−", "-"), "-"); negative && bare == text {
		bare, sign = rest, -1
	}
	parts := strings.FieldsFunc(bare, func(r rune) bool { return strings.ContainsRune(`°º˚'′’"″”: `, r) })
	if len(parts) == 0 || len(parts) > 3 {
		return 0, false
	}
	angle := 0.0
	for i, part := range parts {
		value, err := parseFinite(strings.Replace(part, ",", ".", 1))
		if err != nil || value < 0 || i > 0 && value > 60 || i < len(parts)-1 && value != math.Trunc(value) {
			return 0, false
		}
		angle += value / math.Pow(60, float64(i))
	}
	return sign * angle, true
}

func hasCoordinates(t *table.Table, options Options) bool {
	if len(t.Rows) == 0 || t.Headless {
		return false
	}
	_, _, err := (&layer{Source: Source{Attributes: t}}).coordinateColumns(options)
	return err == nil || t.Find(wktNames...) >= 0
}
