package feature

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/read/table"
)

type kmlReader struct {
	*gatherer
	folders []string
	clamped int      // points whose altitude is no height
	links   []string // to other files
}

func (l *layer) parseKML(documents ...[]byte) error {
	r, named := kmlReader{gatherer: l.gather()}, l.options.Layer
	for _, data := range documents {
		root, err := l.parseDocument(data)
		if err != nil {
			return cmp.Or(r.err, err)
		}
		r.walk(root, "", named == "")
	}
	if named != "" && !slices.ContainsFunc(r.folders, r.isNamed) {
		return l.fault("there is no folder %q", named).WithHint("the folders are %s", format.List(r.folders))
	}
	l.heightUnit = 1
	if r.clamped > 0 {
		l.heightWarnings = []string{fmt.Sprintf("%s: the altitudes of %s are not heights, since they are clamped to the ground; to use them, write z: altitude",
			l.File, format.Count(r.clamped, "placemark"))}
	}
	// Where there are several documents, the links lead to those.
	if r.links != nil && len(documents) == 1 {
		l.warn("its links to other files (%s) are not followed", format.List(r.links))
	}
	return r.finish("")
}

// isNamed reports whether a folder is the one to keep to.
func (r *kmlReader) isNamed(folder string) bool {
	return format.Key(folder) == format.Key(r.options.Layer)
}

func (r *kmlReader) walk(e *element, folder string, chosen bool) {
	switch e.name {
	case "placemark":
		if chosen {
			r.addPlacemark(e, folder)
		}
		return
	case "networklink":
		for _, link := range e.all("href") {
			r.links = append(r.links, strings.TrimSpace(string(link.text)))
		}
	case "folder", "document":
		folder = e.value("name")
		r.folders, chosen = append(r.folders, folder), chosen || r.isNamed(folder)
	}
	for _, child := range e.children {
		r.walk(child, folder, chosen)
	}
}

func (r *kmlReader) addPlacemark(placemark *element, folder string) {
	r.addShapes(r.begin(placemark.line), placemark)
	r.set("name", placemark.value("name"))
	for _, data := range placemark.all("data") {
		r.set(data.attribute("name"), data.value("value"))
	}
	for _, data := range placemark.all("simpledata") {
		r.set(data.attribute("name"), string(data.text))
	}
	r.set("description", placemark.value("description"))
	r.set("folder", folder)
	for _, point := range placemark.all("point") {
		if parts := strings.Split(point.value("coordinates"), ","); len(parts) == 3 {
			r.set("altitude", parts[2])
			if altitude, _ := table.ParseFinite(parts[2]); altitude != 0 && !isAbsolute(point) && !strings.HasPrefix(point.value("altitudemode"), "relative") {
				r.clamped++
			}
		}
	}
}

// isAbsolute reports whether a geometry's altitudes are heights. By default they are not: it is clamped to the ground.
func isAbsolute(e *element) bool { return strings.EqualFold(e.value("altitudemode"), "absolute") }

// addShapes adds the geometries in or below an element to g.
func (r *kmlReader) addShapes(g *geometry, e *element) {
	var parts []any
	switch e.name {
	case "point":
		r.check(g.add("point", r.positions(e.value("coordinates"), isAbsolute(e))))
	case "linestring", "linearring":
		r.check(g.add("linestring", r.positions(e.value("coordinates"), false)))
	case "polygon":
		for _, boundary := range append(e.all("outerboundaryis"), e.all("innerboundaryis")...) {
			for _, coordinates := range boundary.all("coordinates") {
				parts = append(parts, r.positions(string(coordinates.text), false))
			}
		}
		r.check(g.add("polygon", parts))
	case "track":
		for _, coord := range e.all("coord") {
			parts = append(parts, r.positions(strings.Join(strings.Fields(string(coord.text)), ","), false)...)
		}
		r.check(g.add("linestring", parts))
	default:
		for _, child := range e.children {
			r.addShapes(g, child)
		}
	}
}

// check puts an error on the line of the placemark last begun.
func (r *kmlReader) check(err error) {
	if err != nil {
		r.fail(r.fault("%v", err).OnLine(r.rows[len(r.rows)-1].Line))
	}
}

// positions reads "lon,lat[,altitude]" tuples. Like Google Earth it allows spaces round the commas.
func (r *kmlReader) positions(text string, withHeight bool) (positions []any) {
	joined := strings.NewReplacer(" , ", ",", ", ", ",", " ,", ",").Replace(strings.Join(strings.Fields(text), " "))
	for tuple := range strings.FieldsSeq(joined) {
		var position []any
		parts := strings.Split(strings.TrimSuffix(tuple, ","), ",")
		if len(parts) < 2 || len(parts) > 3 {
			r.check(fmt.Errorf("%.60q is not longitude,latitude or longitude,latitude,altitude", tuple))
			return nil
		}
		for i, part := range parts {
			value, err := table.ParseFinite(part)
			if r.check(err); i < 2 || withHeight {
				position = append(position, value)
			}
		}
		positions = append(positions, position)
	}
	return positions
}
