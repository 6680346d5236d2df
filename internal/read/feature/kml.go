package feature

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
)

type kmlReader struct {
	features
	layer   string // the folder to keep to, if any
	folders []string
	clamped int      // points whose altitude is no height
	links   []string // to other files
}

func parseKML(file string, documents [][]byte, options Options) (*layer, error) {
	reader := kmlReader{features: features{file: file}, layer: options.Layer}
	var warnings []string
	for _, data := range documents {
		root, more, err := parseDocument(file, data, options.Encoding)
		if err == nil {
			err = reader.walk(root, "", options.Layer == "")
		}
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, more...)
	}
	if options.Layer != "" && !slices.ContainsFunc(reader.folders, reader.isLayer) {
		return nil, fault.New(file, "there is no folder %q", options.Layer).WithHint("the folders are %s", format.List(reader.folders))
	}
	l, err := reader.features.layer("")
	if err != nil {
		return nil, err
	}
	l.Warnings, l.heightUnit = warnings, 1
	if reader.clamped > 0 {
		l.heightWarnings = []string{fmt.Sprintf("%s: the altitudes of %s are not heights, since they are clamped to the ground; to use them, write z: altitude",
			file, format.Count(reader.clamped, "placemark"))}
	}
	// Where there are several documents, the links lead to those.
	if reader.links != nil && len(documents) == 1 {
		l.warn("its links to other files (%s) are not followed", format.List(reader.links))
	}
	return l, nil
}

func (r *kmlReader) isLayer(folder string) bool { return format.Key(folder) == format.Key(r.layer) }

func (r *kmlReader) walk(e *element, folder string, chosen bool) error {
	switch e.name {
	case "placemark":
		if chosen {
			return r.addPlacemark(e, folder)
		}
		return nil
	case "networklink":
		for _, link := range e.all("href") {
			r.links = append(r.links, strings.TrimSpace(string(link.text)))
		}
	case "folder", "document":
		folder = e.value("name")
		r.folders, chosen = append(r.folders, folder), chosen || r.isLayer(folder)
	}
	for _, child := range e.children {
		if err := r.walk(child, folder, chosen); err != nil {
			return err
		}
	}
	return nil
}

func (r *kmlReader) addPlacemark(placemark *element, folder string) error {
	if err := r.begin(placemark.line); err != nil {
		return err
	}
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
			if altitude, _ := parseFinite(parts[2]); altitude != 0 && !isAbsolute(point) && !strings.HasPrefix(point.value("altitudemode"), "relative") {
				r.clamped++
			}
		}
	}
	if err := r.geometry().addKML(placemark); err != nil {
		return fault.New(r.file, "%v", err).OnLine(placemark.line)
	}
	return nil
}

// isAbsolute reports whether a geometry's altitudes are heights. By default they are not: it is clamped to the ground.
func isAbsolute(e *element) bool { return strings.EqualFold(e.value("altitudemode"), "absolute") }

func (g *geometry) addKML(e *element) error {
	switch e.name {
	case "point", "linestring", "linearring":
		positions, err := kmlPositions(e.value("coordinates"), isAbsolute(e))
		if err != nil {
			return err
		}
		if e.name == "point" {
			return g.add("point", positions)
		}
		return g.add("linestring", positions)
	case "polygon":
		var rings []any
		for _, boundary := range append(e.all("outerboundaryis"), e.all("innerboundaryis")...) {
			for _, coordinates := range boundary.all("coordinates") {
				ring, err := kmlPositions(string(coordinates.text), false)
				if err != nil {
					return err
				}
				rings = append(rings, ring)
			}
		}
		return g.add("polygon", rings)
	case "track":
		var positions []any
		for _, coord := range e.all("coord") {
			position, err := kmlPositions(strings.Join(strings.Fields(string(coord.text)), ","), false)
			if err != nil {
				return err
			}
			positions = append(positions, position...)
		}
		return g.add("linestring", positions)
	}
	for _, child := range e.children {
		if err := g.addKML(child); err != nil {
			return err
		}
	}
	return nil
}

// kmlPositions reads "lon,lat[,altitude]" tuples. Like Google Earth it allows spaces round the commas.
func kmlPositions(text string, withHeight bool) ([]any, error) {
	var positions []any
	joined := strings.NewReplacer(" , ", ",", ", ", ",", " ,", ",").Replace(strings.Join(strings.Fields(text), " "))
	for tuple := range strings.FieldsSeq(joined) {
		var position []any
		parts := strings.Split(strings.TrimSuffix(tuple, ","), ",")
		if len(parts) < 2 || len(parts) > 3 {
			return nil, fmt.Errorf("%.60q is not longitude,latitude or longitude,latitude,altitude", tuple)
		}
		for i, part := range parts {
			value, err := parseFinite(part)
			if err != nil {
				return nil, err
			}
			if i < 2 || withHeight {
				position = append(position, value)
			}
		}
		positions = append(positions, position)
	}
	return positions, nil
}
