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
	trips, planar := slices.ContainsFunc(j.routes, func(r *route) bool { return r.Trip > 0 }), !system.IsGeographic()
	// lon and lat come after x and y, since GPSBabel takes the later pair for degrees.
	header := []string{"label", "robot", "trip", "stop", "site", "x", "y", "lon", "lat", "z", "then", "taken_at", "notes"}
	omitted := map[string]bool{"trip": !trips, "x": !planar, "y": !planar, "lon": !j.inLonLat, "lat": !j.inLonLat, "z": !j.heights}
	header = slices.DeleteFunc(header, func(column string) bool { return omitted[column] })
	// Each field that the samples are to be analysed for gets an empty column, for the laboratory's result.
	var fields []string
	for _, field := range j.mission.AllFields() {
		if field.Name != "" {
			fields = append(fields, readable.Unit{Name: field.Unit}.Heading(field.Name))
		}
	}
	var text bytes.Buffer
	sheet := table.NewWriter(&text)
	sheet.Row(slices.Concat(header, fields)...)
	for _, r := range routes {
		for _, s := range r.stops {
			cells := map[string]string{
				"robot": r.Robot, "trip": strconv.Itoa(max(1, r.Trip)), "stop": strconv.Itoa(s.number), "site": s.Site,
				"x": format.Float(round(own[0].X, 6)), "y": format.Float(round(own[0].Y, 6)),
				"lon": decimal(s.at.X), "lat": decimal(s.at.Y), "z": format.Float(s.at.z),
			}
			if own = own[1:]; s.labels == nil && s.handles() {
				s.labels = []string{""}
			}
			for i, label := range s.labels {
				if cells["label"] = label; i == len(s.labels)-1 {
					cells["then"] = readable.Actions(s.Stop)
				}
				row := make([]string, len(header)+len(fields))
				for k, column := range header {
					row[k] = cells[column]
				}
				sheet.Row(row...)
			}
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
