// Package export writes a plan as files for maps, field crews and vehicles.
package export

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/output/export/preflight"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Format is one kind of file.
type Format struct {
	Name, Title, Extension string
	// ForVehicle marks a file that an autopilot follows. Each route gets its own.
	ForVehicle bool

	needsLonLat bool
	// A format for vehicles has writeVehicle, and any other has write.
	write        func(*job, *bytes.Buffer, []*route) error
	writeVehicle func(*vehicleFile) error
}

// Formats lists the formats.
func Formats() []Format {
	return []Format{
		{Name: "geojson", Title: "GeoJSON", Extension: ".geojson", write: (*job).writeGeoJSON},
		{Name: "kml", Title: "KML", Extension: ".kml", needsLonLat: true, write: (*job).writeKML},
		{Name: "gpx", Title: "GPX", Extension: ".gpx", needsLonLat: true, write: (*job).writeGPX},
		{Name: "csv", Title: "Field sheet", Extension: ".csv", write: (*job).writeSheet},
		{Name: "qgc", Title: "QGroundControl", Extension: ".plan", ForVehicle: true, needsLonLat: true, writeVehicle: (*vehicleFile).writeQGC},
		{Name: "wpl", Title: "Waypoint list", Extension: ".waypoints", ForVehicle: true, needsLonLat: true, writeVehicle: (*vehicleFile).writeWPL},
	}
}

// Names lists the formats' names.
func Names() []string {
	var names []string
	for _, format := range Formats() {
		names = append(names, format.Name)
	}
	return names
}

// Choose returns the format of a name, or without one the format that a file's extension suggests.
func Choose(name, path string) (Format, error) {
	extension := userfile.Extension(path)
	for _, format := range Formats() {
		if strings.EqualFold(name, format.Name) || name == "" && (extension == format.Extension || extension == "."+format.Name) {
			return format, nil
		}
	}
	err := fault.New("", "there is no format %q", name)
	if name == "" {
		err = fault.New("", "--format is missing")
	}
	return Format{}, err.WithHint("the formats are %s", strings.Join(Names(), ", "))
}

// Unavailable says why no plan of a mission can be written in the format, or returns "".
func (f Format) Unavailable(m *mission.Mission) string {
	if f.needsLonLat && m.Body() == "" {
		return "it needs longitude and latitude, and the mission has no coordinate system"
	}
	return ""
}

// File is one exported file.
type File struct {
	// Suffix tells vehicle files apart, as in "-scout" or "-trip2". It is safe in a file's name, and empty for a lone file.
	Suffix string
	Data   []byte
}

// job is one export under way.
type job struct {
	Options
	format   Format
	mission  *mission.Mission
	plan     *plan.Plan
	broken   string    // the rules that the plan breaks
	routes   []*route  // of every robot and trip
	servo    *servo    // nil without a sampler
	cells    *geo.Grid // of the elevation file, if there is one
	ground   *preflight.Ground
	inLonLat bool // else the routes' places are in the mission's own coordinates
	heights  bool
	warnings []string
}

func (j *job) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(j.warnings, warning) {
		j.warnings = append(j.warnings, warning)
	}
}

// Files exports a plan that lipp.Solve or lipp.Check returned, and says what the user should know.
// It refuses to give a vehicle a plan that breaks a rule of its mission, or a file that fails the check of package preflight.
func (f Format) Files(m *mission.Mission, p *plan.Plan, options Options) (files []File, warnings []string, err error) {
	j := &job{Options: options, format: f, mission: m, plan: p, broken: readable.Broken(p)}
	if err := j.settle(); err != nil {
		return nil, nil, err
	}
	if f.ForVehicle && j.broken != "" {
		return nil, nil, errors.New("a vehicle must not follow this plan: " + j.broken)
	}
	if err := j.layOut(); err != nil {
		return nil, nil, err
	}
	chosen, err := j.chosenRoutes()
	if err != nil {
		return nil, nil, err
	}
	if f.needsLonLat && m.Body() != "Earth" {
		j.warn("the longitudes and latitudes are not on Earth, which a %s file has no way to say", f.Name)
	}
	if shift := m.DatumWarning(); shift != "" {
		j.warn("%s", shift)
	}
	if f.ForVehicle {
		if files, err = j.vehicleFiles(chosen); len(files) > 1 {
			nameFiles(files, chosen)
		}
		return files, j.warnings, err
	}
	if j.Sampler != "" || j.SampleHeight != 0 {
		j.warn("--sampler and --sample-height are for vehicle files, and have no effect on a %s file", f.Name)
	}
	var data bytes.Buffer
	if err := f.write(j, &data, chosen); err != nil {
		return nil, nil, err
	}
	return []File{{Data: data.Bytes()}}, j.warnings, nil
}

// Bundle writes what Files returned as one file, which is a zip archive if there are several, and returns its extension.
func (f Format) Bundle(w io.Writer, files []File) (extension string, err error) {
	if len(files) == 1 {
		_, err = w.Write(files[0].Data)
		return f.Extension, err
	}
	archive := zip.NewWriter(w)
	for _, file := range files {
		member, err := archive.Create("route" + file.Suffix + f.Extension)
		if err == nil {
			_, err = member.Write(file.Data)
		}
		if err != nil {
			return "", err
		}
	}
	return "-" + f.Name + ".zip", archive.Close()
}

func (j *job) chosenRoutes() (chosen []*route, err error) {
	var names []string
	trips := 0
	for _, r := range j.routes {
		if names = append(names, r.Robot); j.Robot != "" && r.Robot != j.Robot {
			continue
		}
		switch trips = max(trips, r.Trip, 1); {
		case j.Trip != 0 && j.Trip != max(1, r.Trip):
		case j.format.ForVehicle && r.staysPut():
			j.warn("%s stays where it is, and so gets no file", r.Name)
		default:
			chosen = append(chosen, r)
		}
	}
	switch {
	case trips == 0:
		return nil, fault.New("", "there is no robot %q", j.Robot).WithHint("the robots are %s", format.List(slices.Compact(names)))
	case j.Trip > trips:
		return nil, fault.New("", "there is no trip %d", j.Trip).WithHint("the plan has %s", format.Count(trips, "trip"))
	case chosen == nil:
		return nil, errors.New("there is nothing left to fly, so no vehicle file is written")
	}
	return chosen, nil
}

// nameFiles gives each file its robot's name and its trip, in a form that no file system takes for a path or for another's.
func nameFiles(files []File, routes []*route) {
	taken := map[string]bool{}
	for i, r := range routes {
		suffix := fmt.Sprintf("-%.40s", strings.Map(func(letter rune) rune {
			if unicode.IsLetter(letter) || unicode.IsDigit(letter) || letter == '-' {
				return letter
			}
			return '_'
		}, r.Robot))
		if routes[0].Robot == routes[len(routes)-1].Robot {
			suffix = ""
		}
		if r.Trip > 0 {
			suffix += "-trip" + strconv.Itoa(r.Trip)
		}
		for taken[strings.ToLower(suffix)] {
			suffix += "-" + strconv.Itoa(i+1)
		}
		files[i].Suffix, taken[strings.ToLower(suffix)] = suffix, true
	}
}
