package draft

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
)

// page gathers the lines of a mission, with their comments in one column.
type page struct{ bytes.Buffer }

func (p *page) line(text, comment string) {
	if comment != "" {
		text = fmt.Sprintf("%-34s # %s", text, comment)
	}
	p.WriteString(text + "\n")
}

// quote returns text as a YAML scalar that reads back the same.
func quote(text string) string {
	plain := func(c rune) bool {
		return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || strings.ContainsRune("._/", c)
	}
	inner := func(c rune) bool { return plain(c) || strings.ContainsRune(" -%", c) }
	if text != "" && plain(rune(text[0])) && !strings.HasSuffix(text, " ") && !strings.EqualFold(text, "null") &&
		!strings.ContainsFunc(text, func(c rune) bool { return !inner(c) }) {
		return text
	}
	return strconv.Quote(text)
}

// path returns a file's name as seen from the mission's folder.
func (d *draft) path(file string) string {
	absolute, err := filepath.Abs(file)
	folder, folderErr := filepath.Abs(d.Folder)
	if err != nil || folderErr != nil {
		return quote(filepath.ToSlash(file))
	}
	relative, err := filepath.Rel(folder, absolute)
	if err != nil || filepath.IsAbs(file) && !filepath.IsLocal(relative) {
		return quote(filepath.ToSlash(absolute))
	}
	return quote(filepath.ToSlash(relative))
}

// layerOf names a file, or one of its layers.
func (d *draft) layerOf(file, layer string) string {
	if layer == "" {
		return d.path(file)
	}
	return fmt.Sprintf("{file: %s, layer: %s}", d.path(file), quote(layer))
}

func (d *draft) text(withRobot bool) ([]byte, error) {
	p := &page{}
	p.line("# A mission for lipp. Plain lengths are metres, and paths are relative to this file.", "")
	p.line("version: 1", "")
	if d.CRS != "" {
		p.line("crs: "+quote(d.CRS), "of plain x and y")
	}
	d.writeGround(p)
	d.writeSurvey(p)
	p.line("\n# How the quantity varies from place to place.\n# "+d.fieldSource+"\nfield:\n"+d.field, "")
	if !withRobot {
		return p.Bytes(), nil
	}
	err := d.writeRobot(p)
	return p.Bytes(), err
}

func (d *draft) writeGround(p *page) {
	p.line("", "")
	bare := d.Area == "" && d.Sites == "" && d.Elevation == "" && d.Survey.File == ""
	switch {
	case d.Area != "":
		p.line("area: "+d.layerOf(d.Area, d.areaLayer), "routes stay inside it")
	case bare:
		p.line("area: [[0, 0], [400, 0], [400, 300], [0, 300]]", "A STAND-IN: name your boundary's file")
	default:
		p.line("# area: boundary.geojson", "routes stay inside it")
	}
	zones := make([]string, len(d.KeepOut))
	for i, zone := range d.KeepOut {
		zones[i] = d.path(zone)
	}
	if len(zones) > 0 {
		p.line("keep_out: ["+strings.Join(zones, ", ")+"]", "and out of these")
	} else {
		p.line("# keep_out: [pond.kml]", "and out of these")
	}
	if d.Elevation != "" {
		p.line("terrain:", "")
		tiles := d.path(d.Elevation)
		for _, tile := range d.moreTiles {
			tiles += ", " + d.path(tile)
		}
		if d.moreTiles != nil {
			tiles = "[" + tiles + "]"
		}
		p.line("  elevation: "+tiles, "climbing costs energy")
	}
	grid := d.grid
	if d.Spacing != "" {
		grid = "{spacing: " + quote(d.Spacing) + "}"
	}
	p.line("", "")
	if d.Sites != "" {
		p.line("sites: "+d.layerOf(d.Sites, d.sitesLayer), "where a sample may be taken")
	} else {
		p.line("sites: "+grid, "where a sample may be taken")
	}
	if d.Sites == "" || d.Area != "" {
		p.line("targets: "+grid, "where the map should be good")
	} else {
		p.line("# targets: targets.csv", "where the map should be good; by default, at the sites")
	}
}

func (d *draft) writeSurvey(p *page) {
	s := d.Survey
	if s.File == "" {
		return
	}
	p.line("\n# What is known already, so that the plan does not sample it again.", "")
	p.line("# If the quantity has changed since, remove this block and keep the field.", "")
	p.line("observations:\n  file: "+d.path(s.File), "")
	for _, pair := range [][2]string{{"value", s.Value}, {"transform", s.Transform}, {"x", s.X}, {"y", s.Y}, {"layer", s.Layer}, {"encoding", s.Encoding}} {
		if pair[1] != "" {
			p.line("  "+pair[0]+": "+quote(pair[1]), "")
		}
	}
	var filters []string
	for _, column := range slices.Sorted(maps.Keys(s.Where)) {
		filters = append(filters, quote(column)+": "+quote(s.Where[column]))
	}
	if filters != nil {
		p.line("  where: {"+strings.Join(filters, ", ")+"}", "")
	}
}

func (d *draft) writeRobot(p *page) error {
	p.line("\n# Each figure marked * is a STARTING VALUE, not a measurement of your "+strings.ReplaceAll(d.Vehicle, "_", " ")+".", "")
	p.line("# Replace it before you rely on a plan.", "")
	p.line("robots:\n  - name: "+d.Vehicle+"\n    vehicle: "+d.Vehicle, "")
	for _, stop := range [][2]string{{"start", d.Start}, {"end", d.End}} {
		key, text, comment := stop[0], quote(stop[1]), ""
		if place, ok := units.ParsePlace(stop[1]); ok && place.Degrees {
			text = fmt.Sprintf("{lon: %s, lat: %s}", digits(place.X), digits(place.Y))
		} else if ok {
			text = fmt.Sprintf("{x: %s, y: %s}", digits(place.X), digits(place.Y))
		} else if strings.Contains(stop[1], ",") && d.Sites == "" {
			return fault.New("", "--%s: %q is not a place", key, stop[1]).WithHint("name the coordinates: lon=5.74,lat=50.97 or x=120,y=45")
		}
		if key == "start" && d.startIsGuess {
			comment = "* a stand-in near the middle"
		}
		if stop[1] != "" {
			p.line("    "+key+": "+text, comment)
		}
	}
	for _, s := range preset(d.Vehicle) {
		given := d.Robot[s.Key]
		if given == "" {
			s.Comment = strings.TrimSpace("* " + s.Comment)
		}
		if given != "" || s.Value != "" && (s.Key != "max_slope" || d.Elevation != "") {
			p.line("    "+s.Key+": "+quote(cmp.Or(given, s.Value)), s.Comment)
		}
	}
	return nil
}

func digits(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
