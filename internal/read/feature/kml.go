package feature

import (
	"cmp"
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
	l.Warnings = warnings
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
	if err := r.geometry().addKML(placemark); err != nil {
		return fault.New(r.file, "%v", err).OnLine(placemark.line)
	}
	return nil
}

func (g *geometry) addKML(e *element) error {
	switch e.name {
	case "point", "linestring", "linearring":
		// An altitude is a height unless the file says that it is measured from the ground.
		mode := cmp.Or(e.value("altitudemode"), "absolute")
		positions, err := kmlPositions(e.value("coordinates"), mode == "absolute")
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
