package crs

import (
	"cmp"
	_ "embed"
	"math"
	"strconv"
	"strings"
	"sync"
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
		key, fields, _ := strings.Cut(strings.TrimSpace(line), " ")
		index[key] = fields
	}
	return index
})

// row returns the fields of one line of the table, or nil if there is no such line.
func row(kind string, code int) []string {
	if fields, ok := tableIndex()[kind+strconv.Itoa(code)]; ok {
		return strings.Fields(fields)
	}
	return nil
}

// tableCodes lists the codes of one kind whose fields start with prefix, in the table's order.
func tableCodes(kind, prefix string) (codes []int) {
	for line := range strings.Lines(tableText) {
		if key, fields, _ := strings.Cut(line, " "); strings.HasPrefix(key, kind) && strings.HasPrefix(fields, prefix) {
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
	if exact := map[int]float64{metreUnit: 1, 9002: foot, 9003: surveyFoot}[code]; exact != 0 || code == 0 {
		return exact
	} else if fields := row("U", code); fields != nil {
		return decimal(fields[0])
	}
	return 0
}

func tableEllipsoid(code int) (ellipsoid, bool) {
	fields := row("L", code)
	if fields == nil {
		return ellipsoid{}, false
	}
	return fromInverseFlattening(decimal(fields[0]), decimal(fields[1])), true
}

// meridianNamed returns the longitude of a prime meridian, or NaN.
func meridianNamed(key string) float64 {
	for code := greenwich; row("M", code) != nil; code++ {
		if fields := row("M", code); fields[1] == key {
			return decimal(fields[0])
		}
	}
	return math.NaN()
}

func tableArea(number string) area {
	fields := row("A", whole(number))
	return area{decimal(fields[0]), decimal(fields[1]), decimal(fields[2]), decimal(fields[3])}
}

// tableGlobe returns one of EPSG's datums, with all its shifts.
func tableGlobe(code int) (globe, bool) {
	if code == wgs84Datum {
		return globe{shape: wgs84}, true
	}
	fields := row("D", code)
	if fields == nil {
		return globe{}, false
	}
	g := globe{meridian: decimal(row("M", whole(fields[1]))[0]), datum: &datum{code: code, name: strings.Join(fields[3:], " ")}}
	g.shape, _ = tableEllipsoid(whole(fields[0]))
	for listed := range strings.SplitSeq(tableIndex()["S"+strconv.Itoa(code)], ";") {
		if fields := strings.Fields(listed); len(fields) > 0 {
			g.datum.shifts = append(g.datum.shifts, tableShift(fields))
		}
	}
	return g, true
}

func tableShift(fields []string) shift {
	s := shift{accuracy: decimal(fields[0]), area: tableArea(fields[1]), offshore: fields[2] == "sea"}
	for _, step := range fields[3:] {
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
	key := strings.TrimSuffix(nameKey(name), "ensemble")
	isWGS84 := key == "" || strings.HasPrefix(key, "unknown")
	isWGS84 = isWGS84 && shape.radius == wgs84.radius && near(shape.flattening, wgs84.flattening, 1e-12)
	if shape.body() != Earth || isWGS84 || shape.near(wgs84) && (key == "wgs1984" || key == "wgs84") {
		return globe{shape: shape}
	}
	if known, ok := tableGlobe(whole(tableIndex()["N"+key])); ok && known.shape.resembles(shape) {
		return globe{shape: known.shape, datum: known.datum}
	}
	return globe{shape: shape, datum: &datum{name: cmp.Or(name, "unknown")}}
}

// tableConversion returns one of the table's projections, and whether it is built in.
func tableConversion(key string) (parameters, bool) {
	fields := strings.Fields(tableIndex()["C"+key])
	if len(fields) == 0 {
		return parameters{}, false
	}
	given := values{}
	for _, field := range fields[1:] {
		name, value, _ := strings.Cut(field, "=")
		given[name] = decimal(value)
	}
	return variantByEPSG(whole(fields[0])).parameters(given)
}

// tableProjected returns a projected system of EPSG (kind P) or ESRI (kind E), or nil.
func tableProjected(kind string, code int) *System {
	fields := row(kind, code)
	if fields == nil {
		return nil
	}
	g, known := tableGlobe(whole(fields[0]))
	p, builtIn := tableConversion(fields[4])
	p, turned := p.withAxes(fields[2])
	s := &System{globe: g.within(tableArea(fields[1])), parameters: p, unit: lengthUnit(whole(fields[3]))}
	if !known {
		return nil
	} else if !builtIn || !turned {
		return s.markForeign()
	}
	return s
}

// tableGeographic returns nil for a code that is unknown, or whose angles are not degrees.
func tableGeographic(code int) *System {
	fields := row("G", code)
	if fields == nil || fields[3] != "degree" {
		return nil
	}
	g, known := tableGlobe(whole(fields[0]))
	if !known {
		return nil
	}
	return &System{globe: g.within(tableArea(fields[1])), geographic: true, unit: 1}
}
