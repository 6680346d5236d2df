package crs

import (
	"cmp"
	_ "embed"
	"fmt"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/units"
)

//go:generate go run ./generate -o table.txt

// tableText is derived from IOGP's EPSG Dataset. Its head gives the credit, and ./generate its layout.
//
//go:embed table.txt
var tableText string

// tableIndex is built on first use, which a mission in plain metres or WGS 84 degrees never reaches.
var tableIndex = sync.OnceValue(func() map[string]string {
	index := make(map[string]string, strings.Count(tableText, "\n"))
	for line := range strings.Lines(tableText) {
		key, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		index[key] = rest
	}
	return index
})

// row returns the fields of one line of the table, or nil if there is no such line.
func row[Key int | string](kind string, key Key) fields {
	if line, ok := tableIndex()[kind+fmt.Sprint(key)]; ok {
		return strings.Fields(line)
	}
	return nil
}

// fields are those of a line of the table. A field that is absent reads as 0.
type fields []string

func (f fields) number(i int) float64 {
	if i >= len(f) {
		return 0
	}
	return decimal(f[i])
}

func (f fields) code(i int) int { return int(f.number(i)) }

// tableCodes lists the codes of one kind whose fields start with prefix, in the table's order.
func tableCodes(kind, prefix string) (codes []int) {
	for line := range strings.Lines(tableText) {
		if key, rest, _ := strings.Cut(line, " "); strings.HasPrefix(key, kind) && strings.HasPrefix(rest, prefix) {
			codes = append(codes, whole(key[1:]))
		}
	}
	return codes
}

// whole and decimal return 0 for what is no number.
func whole(text string) int {
	value, _ := strconv.Atoi(text)
	return value
}

func decimal(text string) float64 {
	value, _ := strconv.ParseFloat(text, 64)
	return value
}

// lengthUnit returns the metres in one of EPSG's units, or 0.
func lengthUnit(code int) float64 {
	if exact := map[int]float64{metreUnit: 1, 9002: units.Foot, 9003: units.SurveyFoot}[code]; exact != 0 || code == 0 {
		return exact
	}
	return row("U", code).number(0)
}

func tableEllipsoid(code int) (ellipsoid, bool) {
	f := row("L", code)
	return fromInverseFlattening(f.number(0), f.number(1)), f != nil
}

// meridianNamed returns the longitude of a prime meridian, or NaN.
func meridianNamed(key string) float64 {
	for code := greenwich; row("M", code) != nil; code++ {
		if f := row("M", code); f[1] == key {
			return f.number(0)
		}
	}
	return math.NaN()
}

func tableArea(number string) area {
	f := row("A", number)
	return area{f.number(0), f.number(1), f.number(2), f.number(3)}
}

// tableGlobe returns one of EPSG's datums, with all its shifts.
func tableGlobe(code int) (globe, bool) {
	if code == wgs84Datum {
		return globe{shape: wgs84}, true
	}
	f := row("D", code)
	if f == nil {
		return globe{}, false
	}
	g := globe{meridian: row("M", f[1]).number(0), datum: &datum{code: code, name: strings.Join(f[3:], " ")}}
	g.shape, _ = tableEllipsoid(f.code(0))
	for listed := range strings.SplitSeq(tableIndex()["S"+strconv.Itoa(code)], ";") {
		if f := strings.Fields(listed); len(f) > 0 {
			g.datum.shifts = append(g.datum.shifts, tableShift(f))
		}
	}
	return g, true
}

func tableShift(f fields) shift {
	s := shift{accuracy: f.number(0), area: tableArea(f[1]), offshore: f[2] == "sea"}
	for _, step := range f[3:] {
		var numbers [7]float64
		for i, number := range strings.Split(step[1:], ",") {
			numbers[i] = decimal(number)
		}
		switch step[0] {
		case 'o':
			s.offset.X, s.offset.Y = s.offset.X+numbers[0]/3600, s.offset.Y+numbers[1]/3600
		case 'e':
			s.shape, _ = tableEllipsoid(whole(step[1:]))
		default:
			s.steps = append(s.steps, helmert{numbers, step[0] == 'i'})
		}
	}
	return s
}

// globeNamed returns the globe of a datum known by its name alone. The name counts only if the
// ellipsoid bears it out, and a datum that says no more than "WGS 84's ellipsoid" is WGS 84.
func globeNamed(name string, shape ellipsoid) globe {
	key := strings.TrimSuffix(NameKey(name), "ensemble")
	isWGS84 := key == "" || strings.HasPrefix(key, "unknown")
	isWGS84 = isWGS84 && shape.radius == wgs84.radius && near(shape.flattening, wgs84.flattening, 1e-12)
	if shape.body() != Earth || isWGS84 || shape.near(wgs84) && (key == "wgs1984" || key == "wgs84") {
		return globe{shape: shape}
	}
	if known, ok := tableGlobe(row("N", key).code(0)); ok && known.shape.resembles(shape) {
		return globe{shape: known.shape, datum: known.datum}
	}
	return globe{shape: shape, datum: &datum{name: cmp.Or(name, "unknown")}}
}

// tableConversion returns one of the table's projections, and whether it is built in.
func tableConversion(key string) (parameters, bool) {
	f := row("C", key)
	if f == nil {
		return parameters{}, false
	}
	given := values{}
	for _, field := range f[1:] {
		name, value, _ := strings.Cut(field, "=")
		given[name] = decimal(value)
	}
	return variantByEPSG(f.code(0)).parameters(given)
}

// tableProjected returns a projected system of EPSG (kind P) or ESRI (kind E), or nil.
func tableProjected(kind string, code int) *System {
	f := row(kind, code)
	g, known := tableGlobe(f.code(0))
	if !known {
		return nil
	}
	p, builtIn := tableConversion(f[4])
	p, turned := p.withAxes(f[2])
	s := &System{globe: g.within(tableArea(f[1])), parameters: p, unit: lengthUnit(f.code(3))}
	if !builtIn || !turned {
		return s.markForeign()
	}
	return s
}

// tableGeographic returns nil for a code that is unknown, or whose angles are not degrees.
func tableGeographic(code int) *System {
	f := row("G", code)
	g, known := tableGlobe(f.code(0))
	if !known || f[3] != "degree" {
		return nil
	}
	return &System{globe: g.within(tableArea(f[1])), geographic: true, unit: 1}
}
