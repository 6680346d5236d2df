package feature

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// jsonObject is any object of GeoJSON: a collection, a feature or a geometry.
type jsonObject struct {
	Type        string          `json:"type"`
	Features    []jsonObject    `json:"features"`
	Geometry    *jsonObject     `json:"geometry"`
	Geometries  []jsonObject    `json:"geometries"`
	Coordinates any             `json:"coordinates"`
	Properties  json.RawMessage `json:"properties"`
	ID          json.RawMessage `json:"id"`
	CRS         json.RawMessage `json:"crs"`
	FileType    string          `json:"fileType"` // of a QGroundControl file
}

// parseJSON reads GeoJSON, one object or a sequence of them, or a QGroundControl plan.
func (l *layer) parseJSON(data []byte) error {
	text, err := l.decode(data, "")
	if err != nil {
		return err
	}
	text = strings.ReplaceAll(text, "\x1e", " ") // RFC 8142 puts it before each object
	if strings.HasPrefix(strings.TrimSpace(text), "[") {
		text = `{"type":"FeatureCollection","features":` + text + "}"
	}
	found := l.gather()
	var stated json.RawMessage
	for decoder := json.NewDecoder(strings.NewReader(text)); found.err == nil; {
		var object jsonObject
		switch err := decoder.Decode(&object); {
		case errors.Is(err, io.EOF):
			err = found.finish("feature")
			l.badCRS = l.setJSONCRS(stated)
			return err
		case err != nil:
			return l.jsonFault(text, err)
		case object.FileType == "Plan":
			*l = *newLayer(l.File, l.options, l.want) // none of its text is kept, so its encoding needs no warning
			return l.parseQGC(text)
		case object.Type == "" || object.Type == "Topology":
			return errNotBuiltIn
		case object.CRS != nil:
			stated = object.CRS
		}
		found.addJSON(object)
	}
	return found.err
}

func (l *layer) jsonFault(text string, err error) error {
	lineAt := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text))], "\n") }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return l.fault("the JSON is not valid: %v", err).OnLine(lineAt(syntax.Offset))
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return l.fault("a JSON %.40s does not belong here", mismatch.Value).OnLine(lineAt(mismatch.Offset)).At("%s", mismatch.Field)
	}
	return l.fault("the JSON is cut short").WithHint("export or download the file again")
}

// setJSONCRS reads the "crs" member of the 2008 format, which GIS programs still write.
func (l *layer) setJSONCRS(stated json.RawMessage) error {
	var member struct {
		Properties struct{ Name, Code json.RawMessage }
	}
	name := scalar(stated)
	if json.Unmarshal(stated, &member) == nil {
		name = cmp.Or(scalar(member.Properties.Name), scalar(member.Properties.Code), name)
	}
	if name == "" {
		return nil
	}
	system, err := crs.Parse(name)
	if err == nil && !system.Equal(crs.WGS84()) { // which programs also write for degrees on the Moon
		l.CRS, l.Degrees = system, false
	}
	return err
}

func (f *gatherer) addJSON(object jsonObject) {
	if strings.EqualFold(object.Type, "FeatureCollection") {
		for i := 0; i < len(object.Features) && f.err == nil; i++ {
			f.addJSON(object.Features[i])
		}
		return
	}
	shape := &object
	if strings.EqualFold(object.Type, "Feature") || object.Geometry != nil {
		shape = object.Geometry
	}
	if err := f.begin(0).addJSON(shape); err != nil {
		f.fail(f.fault("%v", err).At("feature %d", len(f.rows)))
	}
	f.setProperties(object.Properties)
	if object.ID != nil {
		f.set("id", scalar(object.ID))
	}
}

// setProperties reads an object member by member, to keep the columns in the file's order.
func (f *gatherer) setProperties(properties json.RawMessage) {
	decoder := json.NewDecoder(bytes.NewReader(properties))
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return
	}
	for decoder.More() {
		var value json.RawMessage
		key, _ := decoder.Token()
		name, ok := key.(string)
		if !ok || decoder.Decode(&value) != nil {
			return
		}
		f.set(name, scalar(value))
	}
}

// scalar gives a JSON value as a table's cell.
func scalar(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return text
	}
	if number, err := strconv.ParseFloat(string(value), 64); err == nil && bytes.ContainsAny(value, ".eE") {
		return format.Float(number)
	}
	return string(value)
}

func (g *geometry) addJSON(object *jsonObject) error {
	switch {
	case object == nil:
		return nil
	case object.Type == "":
		return errors.New("this is neither a GeoJSON feature nor a geometry, since it has no type")
	case !strings.EqualFold(object.Type, "GeometryCollection"):
		return g.add(strings.ToLower(object.Type), object.Coordinates)
	}
	for i := range object.Geometries {
		if err := g.addJSON(&object.Geometries[i]); err != nil {
			return err
		}
	}
	return nil
}
