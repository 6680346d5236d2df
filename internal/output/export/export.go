// Package export writes a plan as files for maps, field crews and vehicles.
package export

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/read/table"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Format is one kind of file.
type Format struct {
	Name, Title, Extension string
	// ForVehicle marks a file that an autopilot follows. Each robot gets its own.
	ForVehicle bool

	needsLonLat bool
	write       func(*job, *bytes.Buffer, []*route) error
}

// Formats lists the formats.
func Formats() []Format {
	return []Format{
		{Name: "geojson", Title: "GeoJSON", Extension: ".geojson", write: (*job).writeGeoJSON},
		{Name: "kml", Title: "KML", Extension: ".kml", needsLonLat: true, write: (*job).writeKML},
		{Name: "gpx", Title: "GPX", Extension: ".gpx", needsLonLat: true, write: (*job).writeGPX},
		{Name: "csv", Title: "Field sheet", Extension: ".csv", write: (*job).writeSheet},
		{Name: "qgc", Title: "QGroundControl", Extension: ".plan", ForVehicle: true, needsLonLat: true, write: (*job).writeQGC},
		{Name: "wpl", Title: "Waypoint list", Extension: ".waypoints", ForVehicle: true, needsLonLat: true, write: (*job).writeWPL},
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
	extension := strings.ToLower(filepath.Ext(path))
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

// Options adjust an export. The zero value gives the defaults.
type Options struct {
	Robot     string  // the only robot to export, if any
	Hold      float64 // seconds that a vehicle holds for each sample, in place of its sample_time
	Altitude  float64 // metres above the ground at which a copter flies
	Autopilot string
}

// The autopilots.
const (
	ArduPilot = "ardupilot"
	PX4       = "px4"
)

func (o *Options) validate() error {
	const highest = 10_000
	switch o.Autopilot = cmp.Or(strings.ToLower(o.Autopilot), ArduPilot); {
	case o.Autopilot != ArduPilot && o.Autopilot != PX4:
		return fault.New("", "there is no autopilot %q", o.Autopilot).WithHint("use %s or %s", ArduPilot, PX4)
	case !(o.Altitude >= 0 && o.Altitude <= highest):
		return fault.New("", "--altitude must be above 0 and at most %d", highest)
	case o.Hold < 0:
		return fault.New("", "--hold must be above 0")
	}
	return nil
}

// File is one exported file.
type File struct {
	// Suffix tells a team's vehicle files apart, as in "-scout". It is safe in a file's name, and empty for a lone file.
	Suffix string
	Data   []byte
}

// job is one export under way.
type job struct {
	Options
	mission  *mission.Mission
	plan     *plan.Plan
	routes   []*route // of every robot
	inLonLat bool     // else the routes' places are in the mission's own coordinates
	heights  bool
	warnings []string
}

func (j *job) warn(format string, args ...any) {
	j.warnings = append(j.warnings, fmt.Sprintf(format, args...))
}

// Files exports a plan that lipp.Solve or lipp.Check returned, and says what the user should know.
// It refuses to give a vehicle a plan that breaks a rule of its mission.
func (f Format) Files(m *mission.Mission, p *plan.Plan, options Options) (files []File, warnings []string, err error) {
	if err := options.validate(); err != nil {
		return nil, nil, err
	}
	j := &job{Options: options, mission: m, plan: p}
	if broken := j.breaches(); f.ForVehicle && broken != "" {
		return nil, nil, errors.New("a vehicle must not follow this plan: " + broken)
	}
	if err := j.layOut(f); err != nil {
		return nil, nil, err
	}
	chosen, err := j.chosenRoutes()
	if err != nil {
		return nil, nil, err
	}
	if f.needsLonLat && m.Body() != "Earth" {
		j.warn("the longitudes and latitudes are not on Earth, which a %s file has no way to say", f.Name)
	}
	groups := [][]*route{chosen}
	if f.ForVehicle {
		j.setHolds()
		groups = slices.Collect(slices.Chunk(chosen, 1))
	}
	for _, group := range groups {
		var data bytes.Buffer
		if err := f.write(j, &data, group); err != nil {
			return nil, nil, err
		}
		files = append(files, File{Data: data.Bytes()})
	}
	if len(files) > 1 {
		nameFiles(files, chosen)
	}
	return files, j.warnings, nil
}

// Write exports a plan as one file, which is a zip archive of a team's vehicle files, and returns its extension.
func (f Format) Write(w io.Writer, m *mission.Mission, p *plan.Plan) (extension string, err error) {
	files, _, err := f.Files(m, p, Options{})
	if err != nil {
		return "", err
	}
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

// breaches lists what the routes break. A false figure in the plan's file harms no one, since all are recomputed.
func (j *job) breaches() string {
	var broken []string
	for _, breach := range j.plan.Breaches {
		if breach.Rule != "figure" {
			broken = append(broken, breach.String())
		}
	}
	return strings.Join(broken, "; ")
}

func (j *job) chosenRoutes() ([]*route, error) {
	var names []string
	for _, r := range j.routes {
		if j.Robot != "" && r.Robot == j.Robot {
			return []*route{r}, nil
		}
		names = append(names, r.Robot)
	}
	if j.Robot != "" {
		return nil, fault.New("", "there is no robot %q", j.Robot).WithHint("the robots are %s", table.List(names))
	}
	return j.routes, nil
}

// nameFiles gives each file its robot's name, in a form that no file system takes for a path or for another's.
func nameFiles(files []File, routes []*route) {
	taken := map[string]bool{}
	for i, r := range routes {
		suffix := fmt.Sprintf("-%.40s", strings.Map(func(letter rune) rune {
			if unicode.IsLetter(letter) || unicode.IsDigit(letter) || letter == '-' {
				return letter
			}
			return '_'
		}, r.Robot))
		for taken[strings.ToLower(suffix)] {
			suffix += "-" + strconv.Itoa(i+1)
		}
		files[i].Suffix, taken[strings.ToLower(suffix)] = suffix, true
	}
}
