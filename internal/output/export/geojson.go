package export

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

func newFeature(about, shape properties) properties {
	return properties{{"type", "Feature"}, {"properties", about}, {"geometry", shape}}
}

func geometry(kind string, coordinates any) properties {
	return properties{{"type", kind}, {"coordinates", coordinates}}
}

// properties keep their order in JSON, which a GIS shows as that of its columns.
type properties []property

func (list properties) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, p := range list {
		member, err := json.Marshal(map[string]any{p.name: p.value})
		if err != nil {
			return nil, err
		}
		members = append(members, member[1:len(member)-1])
	}
	return append(append([]byte("{"), bytes.Join(members, []byte(","))...), '}'), nil
}

// writeGeoJSON puts each feature on a line of its own.
func (j *job) writeGeoJSON(w *bytes.Buffer, routes []*route) error {
	var features []properties
	for _, r := range routes {
		if line := r.line(); len(line) > 1 {
			features = append(features, newFeature(j.routeProperties(r), j.lineGeometry(line)))
		}
		for k := range r.stops {
			features = append(features, newFeature(r.stopProperties(&r.stops[k]), geometry("Point", j.position(r.stops[k].at))))
		}
	}
	w.WriteString(`{"type":"FeatureCollection",`)
	if name := j.systemName(); name != "" {
		quoted, _ := json.Marshal(name) // a string cannot fail
		fmt.Fprintf(w, `"crs":{"properties":{"name":%s},"type":"name"},`, quoted)
	}
	separator := "\"features\":[\n"
	for _, f := range features {
		text, err := json.Marshal(f)
		if err != nil {
			return err
		}
		w.WriteString(separator + string(text))
		separator = ",\n"
	}
	w.WriteString("\n]}\n")
	return nil
}

// systemName returns what the "crs" member must name, or "" for GeoJSON's own WGS 84 and for plain x and y.
func (j *job) systemName() string {
	name := j.mission.CRS()
	switch {
	case j.inLonLat && j.mission.Body() == "Earth":
		return ""
	case j.inLonLat:
		if system, err := crs.Parse(j.mission.PlaneCRS()); err == nil {
			name = system.LonLat().Definition()
		}
	case name == "":
		j.warn("the mission has no coordinate system, so the file holds its plain x and y, and not longitude and latitude")
	default:
		j.warn("the file is in the mission's own coordinates, since longitude and latitude would take PROJ's cs2cs")
	}
	if authority, code, found := strings.Cut(name, ":"); found && !strings.ContainsAny(name, " [") {
		return "urn:ogc:def:crs:" + authority + "::" + code
	}
	return name
}

func (j *job) position(p place) []float64 {
	if j.heights {
		return []float64{p.X, p.Y, p.z}
	}
	return []float64{p.X, p.Y}
}

// lineGeometry cuts a line where it crosses the antimeridian, or a map would draw it round the world.
func (j *job) lineGeometry(line []place) properties {
	parts := [][][]float64{{j.position(line[0])}}
	for i, b := range line[1:] {
		if a := line[i]; j.inLonLat && math.Abs(b.X-a.X) > 180 {
			edge, share := math.Copysign(180, a.X), 0.0
			if span := b.X + 2*edge - a.X; span != 0 {
				share = (edge - a.X) / span
			}
			cut := between(a, b, share)
			y, z := round(cut.Y, 9), round(cut.z, 3)
			parts[len(parts)-1] = append(parts[len(parts)-1], j.position(place{geo.Point{X: edge, Y: y}, z}))
			parts = append(parts, [][]float64{j.position(place{geo.Point{X: -edge, Y: y}, z})})
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], j.position(b))
	}
	if len(parts) == 1 {
		return geometry("LineString", parts[0])
	}
	return geometry("MultiLineString", parts)
}
