package draft

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/lipp-planner/lipp/internal/read/raster"
)

// writeGround leaves out of a trial mission what only robots meet.
func (d *draft) writeGround(p *yamlWriter, finished bool) {
	p.line("", "")
	switch {
	case d.Area != "":
		p.line("area: "+d.layerOf(d.Area, d.areaLayer), "routes stay inside it")
	case d.rectangle != nil:
		p.list("area", "A STAND-IN round the samples, less the strays: name your boundary's file", d.rectangle)
	case d.Sites == "" && d.Targets == "" && len(d.Elevation) == 0 && d.surveys == nil:
		p.line("area: [[0, 0], [400, 0], [400, 300], [0, 300]]", "A STAND-IN: name your boundary's file")
	default:
		p.line("# area: boundary.geojson", "routes stay inside it")
	}
	if len(d.KeepOut) > 0 {
		p.line("keep_out: "+d.paths(d.KeepOut), "and out of these")
	} else {
		p.line("# keep_out: [pond.kml]", "and out of these")
	}
	if len(d.Roads) > 0 {
		p.line("roads: "+d.paths(d.Roads), "may be followed outside the area")
	} else if d.footpaths != nil {
		p.list("roads", "* straight stand-ins for the ways between parcels", d.footpaths)
	}
	if flow, _ := parseFlow(d.Flow); finished && d.Flow != "" { // The request has been checked.
		p.line("flow: "+cmp.Or(flow, d.fileWith(d.Flow)), "where the wind or current goes to")
	}
	d.writeTerrain(p, finished && len(d.Resistance) > 0)
}

func (d *draft) writeTerrain(p *yamlWriter, withResistance bool) {
	if len(d.Elevation) > 0 || withResistance {
		p.line("terrain:", "")
	}
	if len(d.Elevation) == 1 {
		p.line("  elevation: "+d.path(d.Elevation[0]), "climbing costs energy")
	} else if len(d.Elevation) > 1 {
		p.line("  elevation: "+d.paths(d.Elevation), "climbing costs energy")
	}
	if !withResistance {
		return
	}
	p.line("  resistance:", "factors on the cost of ground")
	for _, entry := range d.Resistance {
		file, value := splitResistance(entry)
		keys, comment, bullet := givenKeys("value", value), "", "- "
		if len(d.Resistance) == 1 && raster.IsRaster(file) {
			bullet = ""
		} else if d.holdsOpenLines(file, "") {
			keys, comment = append(keys, "width: 3 m"), "* the width of a farm track"
		}
		p.line("    "+bullet+d.fileWith(file, keys...), comment)
	}
}

// splitResistance parts FILE:VALUE. The colon of a Windows drive follows no extension.
func splitResistance(entry string) (file, value string) {
	if cut := strings.LastIndexByte(entry, ':'); cut > 0 && filepath.Ext(entry[:cut]) != "" {
		return entry[:cut], entry[cut+1:]
	}
	return entry, ""
}
