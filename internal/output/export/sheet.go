package export

import (
	"bytes"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/read/table"
	"github.com/lipp-planner/lipp/mission"
)

// writeSheet gives a row to each sample, and to each stop with no sample but something else to do.
func (j *job) writeSheet(w *bytes.Buffer, routes []*route) error {
	var plane []mission.Point
	for _, r := range routes {
		for _, s := range r.stops {
			plane = append(plane, mission.Point{X: s.X, Y: s.Y})
		}
	}
	own, err := j.mission.ToCRS(plane)
	if err != nil {
		return err
	}
	if !j.inLonLat && j.mission.Body() != "" {
		j.warn("the sheet has no longitude and latitude, since they would take PROJ's cs2cs")
	}
	system, _ := crs.Parse(j.mission.CRS()) // nil for plain x and y
	// cells keeps the coordinates that this mission has.
	cells := func(before []string, lon, lat, x, y, z string, after ...string) []string {
		if !system.IsGeographic() {
			before = append(before, x, y)
		}
		if j.inLonLat { // after x and y, since GPSBabel takes the later pair for degrees
			before = append(before, lon, lat)
		}
		if j.heights {
			before = append(before, z)
		}
		return append(before, after...)
	}
	var text bytes.Buffer
	sheet := table.NewWriter(&text)
	// driver keeps the trip only where a robot makes several.
	trips := slices.ContainsFunc(j.routes, func(r *route) bool { return r.Trip > 0 })
	driver := func(label, robot, trip, stop, site string) []string {
		if trips {
			return []string{label, robot, trip, stop, site}
		}
		return []string{label, robot, stop, site}
	}
	// Each field that the samples are to be analysed for gets an empty column, for the laboratory's result.
	var fields []string
	for _, field := range j.mission.AllFields() {
		if field.Name != "" && field.Unit != "" {
			fields = append(fields, field.Name+" ("+field.Unit+")")
		} else if field.Name != "" {
			fields = append(fields, field.Name)
		}
	}
	sheet.Row(append(cells(driver("label", "robot", "trip", "stop", "site"), "lon", "lat", "x", "y", "z", "then", "taken_at", "notes"), fields...)...)
	for _, r := range routes {
		for _, s := range r.stops {
			labels := s.labels
			if labels == nil && s.handles() {
				labels = []string{""}
			}
			for i, label := range labels {
				then := ""
				if i == len(labels)-1 {
					then = readable.Actions(s.Stop)
				}
				row := cells(driver(label, r.Robot, strconv.Itoa(max(1, r.Trip)), strconv.Itoa(s.number), s.Site), decimal(s.at.X), decimal(s.at.Y),
					format.Float(round(own[0].X, 6)), format.Float(round(own[0].Y, 6)), format.Float(s.at.z), then, "", "")
				sheet.Row(append(row, make([]string, len(fields))...)...)
			}
			own = own[1:]
		}
	}
	if err := sheet.Flush(); err != nil {
		return err
	}
	if slices.ContainsFunc(text.Bytes(), func(b byte) bool { return b >= utf8.RuneSelf }) {
		w.WriteString("\ufeff") // or Excel takes the names for a legacy code page
	}
	w.Write(text.Bytes())
	return nil
}
