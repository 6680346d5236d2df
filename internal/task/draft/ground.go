package draft

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// writeGround leaves out of a trial mission what only robots meet.
func (d *draft) writeGround(p *page, finished bool) {
	p.line("", "")
	switch {
	case d.Area != "":
		p.line("area: "+d.layerOf(d.Area, d.areaLayer), "routes stay inside it")
	case d.rectangle != nil:
		p.line("area:", "A STAND-IN round the samples, less the strays: name your boundary's file")
		p.line("  - "+strings.Join(d.rectangle, "\n  - "), "")
	case d.Sites == "" && d.Targets == "" && len(d.Elevation) == 0 && d.surveys == nil:
		p.line("area: [[0, 0], [400, 0], [400, 300], [0, 300]]", "A STAND-IN: name your boundary's file")
	default:
		p.line("# area: boundary.geojson", "routes stay inside it")
	}
	if len(d.KeepOut) > 0 {
		p.line("keep_out: ["+strings.Join(d.paths(d.KeepOut), ", ")+"]", "and out of these")
	} else {
		p.line("# keep_out: [pond.kml]", "and out of these")
	}
	if len(d.Roads) > 0 {
		p.line("roads: ["+strings.Join(d.paths(d.Roads), ", ")+"]", "may be followed outside the area")
	} else if d.footpaths != nil {
		p.line("roads:", "* straight stand-ins for the ways between parcels")
		p.line("  - "+strings.Join(d.footpaths, "\n  - "), "")
	}
	if flow, _ := parseFlow(d.Flow); finished && d.Flow != "" { // The request has been checked.
		if flow == "" {
			flow = "{file: " + d.path(d.Flow) + "}"
		}
		p.line("flow: "+flow, "where the wind or current goes to")
	}
	d.writeTerrain(p, finished && len(d.Resistance) > 0)
}

func (d *draft) writeTerrain(p *page, withResistance bool) {
	if len(d.Elevation) > 0 || withResistance {
		p.line("terrain:", "")
	}
	if tiles := d.paths(d.Elevation); len(tiles) == 1 {
		p.line("  elevation: "+tiles[0], "climbing costs energy")
	} else if len(tiles) > 1 {
		p.line("  elevation: ["+strings.Join(tiles, ", ")+"]", "climbing costs energy")
	}
	if !withResistance {
		return
	}
	p.line("  resistance:", "factors on the cost of ground")
	for _, entry := range d.Resistance {
		file, value := splitResistance(entry)
		keys, comment, bullet := append([]string{"file: " + d.path(file)}, givenKeys("value", value)...), "", "- "
		if len(d.Resistance) == 1 && raster.IsRaster(file) {
			bullet = ""
		} else if d.holdsOpenLines(file, "") {
			keys, comment = append(keys, "width: 3 m"), "* the width of a farm track"
		}
		p.line("    "+bullet+"{"+strings.Join(keys, ", ")+"}", comment)
	}
}

// splitResistance parts FILE:VALUE. The colon of a Windows drive follows no extension.
func splitResistance(entry string) (file, value string) {
	if cut := strings.LastIndexByte(entry, ':'); cut > 0 && filepath.Ext(entry[:cut]) != "" {
		return entry[:cut], entry[cut+1:]
	}
	return entry, ""
}

// parseFlow returns a uniform flow as a mission takes it, or nothing for a raster or no flow.
func parseFlow(text string) (string, error) {
	if text == "" || raster.IsRaster(text) {
		return "", nil
	}
	bad := fault.New("", "%q is no flow", text).At("--flow").
		WithHint("give east=2,north=0 in m/s for where it goes, from=270,speed=2 as in a wind forecast, or a raster of two bands")
	values := map[string]float64{}
	for part := range strings.SplitSeq(text, ",") {
		key, figure, _ := strings.Cut(part, "=")
		key, figure = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(figure)
		dimension := units.Speed
		if key == "from" {
			dimension = units.Angle
		}
		value, err := parseQuantity(dimension, figure)
		if _, twice := values[key]; err != nil || twice || math.Abs(value) > math.MaxFloat32 {
			return "", bad
		}
		values[key] = value
	}
	east, north, known := values["east"], values["north"], []string{"east", "north"}
	from, hasBearing := values["from"]
	if speed, hasSpeed := values["speed"]; hasBearing && hasSpeed && speed >= 0 {
		sin, cos := math.Sincos(from * math.Pi / 180)
		east, north, known = -speed*sin, -speed*cos, []string{"from", "speed"}
	}
	for _, key := range known {
		delete(values, key)
	}
	if len(values) > 0 {
		return "", bad
	}
	// Adding 0 turns -0 into 0.
	rounded := func(speed float64) string { return digits(math.Round(speed*1e4)/1e4 + 0) }
	return fmt.Sprintf("{east: %s m/s, north: %s m/s}", rounded(east), rounded(north)), nil
}

// parseQuantity reads a number with or without a unit.
func parseQuantity(dimension units.Dimension, text string) (float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(value) < math.MaxFloat32 {
		return value, nil
	}
	return dimension.Parse(text)
}

func parseLength(text string) (float64, error) { return parseQuantity(units.Length, text) }
