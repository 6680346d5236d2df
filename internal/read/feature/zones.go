package feature

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// zoneKind is what a heading says of its column.
type zoneKind int

const (
	noZones    zoneKind = iota
	codes               // of EPSG
	utmZones            // the heading says so
	plainZones          // it says just "zone", which more often means a farm's own, so the values must also look the part
)

func zoneKindOf(heading string) zoneKind {
	switch format.Key(heading) {
	case "epsg", "epsgcode", "srid", "crs":
		return codes
	case "zone", "zona", "zon":
		return plainZones
	}
	if table.IsNamed(heading, "utmzone", "huso", "fuso", "fuseau", "gzd") || table.IsNamed(heading, "zone", "zona", "zon") && table.IsNamed(heading, "utm", "mga", "grid") {
		return utmZones
	}
	return noZones
}

// readZones brings a table's eastings and northings into one system, where a column gives each row's UTM zone or EPSG code.
func (l *layer) readZones(rows []int) error {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return l.geometries[row].isEmpty() })
	for column, heading := range l.Attributes.Header {
		if kind := zoneKindOf(heading); kind != noZones {
			if settled, err := l.readZoneColumn(rows, column, kind); settled || err != nil {
				return err
			}
		}
	}
	return nil
}

// readZoneColumn reports whether the column settles the matter, so that no other need be tried.
func (l *layer) readZoneColumn(rows []int, column int, kind zoneKind) (settled bool, err error) {
	t, known, plain := l.Attributes, l.known(), kind == plainZones
	heading, values := t.Header[column], distinctValues(t, rows, column)
	if len(values) == 0 || plain && !l.fitUTM(rows) {
		return false, nil
	} else if kind == utmZones && !l.fitUTM(rows) {
		l.warn("the column %q is not used, since x and y are no eastings and northings in metres", heading)
		return false, nil
	}
	systems, guesses, err := l.rowSystems(rows, column, kind == codes)
	if err != nil && kind == utmZones && !l.options.Override {
		return false, err
	} else if err != nil {
		if !plain || len(values) <= 2 && slices.ContainsFunc(values, func(cell string) bool { return neighbours(cell, known) }) {
			l.warn("the column %q is not used, since it does not give every row a coordinate system", heading)
		}
		return false, nil
	}
	target := systems[0]
	if slices.ContainsFunc(systems, known.Equal) {
		target = known
	}
	several := slices.ContainsFunc(systems, func(s *crs.System) bool { return !s.Equal(target) })
	before, after, err := l.converted(rows, systems, target)
	switch {
	case !several && target == known:
		return true, nil
	case plain && several && (err != nil || !(geo.Bounds(after).Diagonal() < geo.Bounds(before).Diagonal())):
		return false, nil //nolint:nilerr // the column may hold something else
	case err != nil:
		return false, err
	case plain && !several && !neighbours(t.Cell(rows[0], column), known) && !hasLetter(zoneReader(t, column)(rows[0])),
		!several && (l.options.Override || l.CRS != nil):
		l.warn("the column %q could say that x and y are in %s, but they are read as %s; to change that, give the file a crs", heading, target, known)
		return true, nil
	}
	for i, row := range rows {
		l.geometries[row].points[0].Point = after[i]
	}
	if several || known != nil || plain {
		l.warn("each row is read in the zone or system that the column %q gives", heading)
	}
	for _, guess := range guesses {
		l.warn("%s", guess)
	}
	l.CRS, l.zoneColumn = target, heading
	return true, nil
}

func hasLetter(cell string) bool { return strings.ContainsFunc(cell, unicode.IsLetter) }

// neighbours reports whether a cell names the UTM zone that a system is, or the next one.
func neighbours(cell string, system *crs.System) bool {
	own, isUTM := system.Zone()
	zone, ok := crs.ParseZone(cell)
	return ok && isUTM && (zone.Number-own.Number+61)%60 <= 2
}

func distinctValues(t *table.Table, rows []int, column int) []string {
	seen := map[string]bool{}
	for _, row := range rows {
		if cell := t.Cell(row, column); !table.IsMissing(cell) {
			seen[cell] = true
		}
	}
	return slices.Collect(maps.Keys(seen))
}

// fitUTM reports whether every row could be an easting and a northing.
func (l *layer) fitUTM(rows []int) bool {
	return !slices.ContainsFunc(rows, func(row int) bool {
		p := l.geometries[row].points[0]
		return p.X < 100_000 || p.X > 900_000 || p.Y < 0 || p.Y > 10_000_000
	})
}

// zoneReader returns a function that gives a row's zone, with the hemisphere or the band that the table has elsewhere.
func zoneReader(t *table.Table, column int) func(row int) string {
	band, hemisphere := t.Find("band", "utm_band", "zone_letter", "lat_band", "letter", "banda"), t.Find(hemisphereNames...)
	australian := table.IsNamed(t.Header[column], "mga")
	return func(row int) string {
		switch cells := t.Rows[row].Cells; {
		case hasLetter(cells[column]):
			return cells[column]
		case hemisphere >= 0:
			return cells[column] + map[byte]string{'N': "north", 'S': "south"}[table.Hemisphere(cells[hemisphere])]
		case band >= 0:
			return cells[column] + cells[band]
		case australian:
			return cells[column] + "south"
		default:
			return cells[column]
		}
	}
}

// rowSystems returns the system of each of rows, and the guesses that they rest on.
func (l *layer) rowSystems(rows []int, column int, isCode bool) (systems []*crs.System, guesses []string, err error) {
	t := l.Attributes
	zoneOf := zoneReader(t, column)
	byText := map[string]*crs.System{}
	for _, row := range rows {
		text, p := t.Cell(row, column), l.geometries[row].points[0]
		if !isCode {
			text = zoneOf(row)
		}
		if byText[text] == nil && isCode {
			if byText[text], err = crs.Parse(text); err != nil || byText[text].IsGeographic() && !crs.IsLonLat(p.Point) {
				return nil, nil, t.Fault(row, column, "%.40q is not the system of this row", text)
			}
		} else if byText[text] == nil {
			zone, ok := crs.ParseZone(text)
			if !ok {
				return nil, nil, t.Fault(row, column, "%.40q is no UTM zone", text).WithHint("write a zone such as 11N in every row, or give the file a crs")
			}
			var guess string
			if byText[text], guess = zone.System(p.Y, l.known()); guess != "" {
				guesses = append(guesses, guess)
			}
		}
		systems = append(systems, byText[text])
	}
	return systems, guesses, nil
}

// converted returns the rows' points as they are written, and in the target system.
func (l *layer) converted(rows []int, systems []*crs.System, target *crs.System) (before, after []geo.Point, err error) {
	before, _ = l.vertices(rows)
	batches := map[*crs.System][]geo.Point{}
	for i, system := range systems {
		batches[system] = append(batches[system], before[i])
	}
	for system, batch := range batches {
		if err := crs.Transform(system, target, batch); err != nil {
			return nil, nil, err
		}
	}
	for _, system := range systems {
		after, batches[system] = append(after, batches[system][0]), batches[system][1:]
	}
	return before, after, nil
}
