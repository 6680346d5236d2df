package feature

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	pairNames = []string{"coordinates", "coordinate", "coords", "position", "location", "gps", "latlon", "latlong", "latlng", "coordenadas", "koordinaten", "coordonnées"}
	// pairForms part a cell in two. The first that gives two angles counts.
	pairForms = []func() *regexp.Regexp{
		lazy.Regexp(`^([NS].*?)[,;/ ]+([EW].*)$`), lazy.Regexp(`^(.*[NS])[,;/ ]+(.*[EW])$`), lazy.Regexp(`^(.*[EW])[,;/ ]+(.*[NS])$`),
		lazy.Regexp(`^([-+]?\d+\.\d+)°?[,;/ ]+([-+]?\d+\.\d+)°?$`), lazy.Regexp(`^([-+]?\d+,\d+)(?:[;/ ]|, ) *([-+]?\d+,\d+)$`),
	}
)

// parsePair reads both angles of a cell such as "46.78, -117.08" or "N46 46.7 W117 05.2".
func parsePair(cell string) (pair [2]table.Angle, ok bool) {
	for _, form := range pairForms {
		if parts := form().FindStringSubmatch(strings.Trim(cell, "()[] ")); parts != nil {
			first, firstOK := table.ParseAngle(parts[1])
			second, secondOK := table.ParseAngle(parts[2])
			if firstOK && secondOK {
				return [2]table.Angle{first, second}, true
			}
		}
	}
	return pair, false
}

// pairColumn returns the one column that holds both a latitude and a longitude, or -1.
func pairColumn(t *table.Table) int {
	found := -1
	for column, heading := range t.Header {
		named := table.IsNamed(heading, pairNames...) || table.IsNamed(heading, latNames...) && table.IsNamed(heading, lonNames...)
		if named && t.Any(column, func(cell string) bool { _, ok := parsePair(cell); return ok }) {
			if found >= 0 {
				return -1
			}
			found = column
		}
	}
	return found
}

// readPairs takes the latitude to come first, as web maps copy it, unless the hemispheres or the heading say otherwise.
func (l *layer) readPairs(rows []int, column int) error {
	t := l.Attributes
	heading := strings.ToLower(t.Header[column])
	latAt, lonAt := strings.Index(heading, "lat"), max(strings.Index(heading, "lon"), strings.Index(heading, "lng"))
	headed, guessed := latAt >= 0 && lonAt >= 0, false
	east, north := l.newAxis(column, "EW", lonNames), l.newAxis(column, "NS", latNames)
	for _, row := range rows {
		cell := t.Cell(row, column)
		if table.IsMissing(cell) {
			continue
		}
		pair, ok := parsePair(cell)
		if !ok {
			return t.Fault(row, column, "%.60q is not a latitude and a longitude", cell).WithHint("write them as 46.7788, -117.0868")
		}
		lat, lon := pair[0], pair[1]
		if letter := lat.Hemisphere; letter == 'E' || letter == 'W' || letter == 0 && headed && lonAt < latAt {
			lat, lon = lon, lat
		}
		guessed = guessed || !headed && lat.Hemisphere == 0
		y, yErr := north.signed(row, lat)
		x, xErr := east.signed(row, lon)
		if err := cmp.Or(yErr, xErr); err != nil {
			return err
		}
		l.geometries[row] = pointAt(x, y)
	}
	if guessed {
		l.warn("the column %q is read as the latitude and then the longitude; if it is the other way round, call it lon_lat", t.Header[column])
	}
	l.Degrees = !l.CRS.IsGeographic()
	return nil
}
