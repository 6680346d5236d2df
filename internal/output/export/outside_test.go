package export

import (
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/mission"
)

func (p planned) run(input, tool string, args ...string) string {
	p.Helper()
	var complaint strings.Builder
	command := exec.CommandContext(p.Context(), testkit.Tool(p.T, tool), args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &complaint
	output, err := command.Output()
	if err != nil || complaint.Len() > 0 {
		p.Fatalf("%s %v: %v\n%s", tool, args, err, complaint.String())
	}
	return string(output)
}

// TestOtherProgramsFindTheStops leaves the reading to GDAL and GPSBabel, and the way back to UTM to PROJ.
func TestOtherProgramsFindTheStops(t *testing.T) {
	ogrinfo := func(more ...string) []string { return append([]string{"ogrinfo", "-ro", "-al", "-q"}, more...) }
	gpsbabel := func(format string) []string { return []string{"gpsbabel", "-i", format, "-o", "gpx", "-F", "-"} }
	for _, c := range []struct {
		format  string
		command []string
	}{
		{"geojson", ogrinfo()}, {"kml", ogrinfo()}, {"gpx", ogrinfo()},
		{"csv", ogrinfo("-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat")},
		{"geojson", gpsbabel("geojson")}, {"kml", gpsbabel("kml")}, {"gpx", gpsbabel("gpx")}, {"csv", gpsbabel("unicsv")},
	} {
		t.Run(c.command[0]+" "+c.format, func(t *testing.T) {
			t.Parallel()
			p := load(t, pondMission, pondPlan)
			args := append(slices.Clone(c.command[1:]), p.save("route."+c.format, p.export(c.format, Options{})))
			pattern, latLon := `POINT(?: Z)? \((\S+) ([^ )]+)`, "$2 $1\n"
			if c.command[0] == "gpsbabel" {
				args = slices.Concat(args[:2], []string{"-f", args[len(args)-1]}, args[2:len(args)-1])
				pattern, latLon = `<wpt lat="(\S+)" lon="([^"]+)"`, "$1 $2\n"
			}
			found, input := regexp.MustCompile(pattern), ""
			for _, match := range found.FindAllString(p.run("", c.command[0], args...), -1) {
				input += found.ReplaceAllString(match, latLon)
			}
			read := p.run(input, "cs2cs", "-f", "%.5f", "EPSG:4326", "EPSG:32611")
			for _, stop := range []mission.Point{{X: 493200, Y: 5180000}, {X: 493200, Y: 5180200}} {
				nearest := math.Inf(1)
				for line := range strings.Lines(read) {
					x, _ := strconv.ParseFloat(strings.Fields(line)[0], 64)
					y, _ := strconv.ParseFloat(strings.Fields(line)[1], 64)
					nearest = min(nearest, math.Hypot(x-stop.X, y-stop.Y))
				}
				if t.Logf("a stop is off by %.5f m", nearest); nearest > 0.001 {
					t.Errorf("no point at %v among\n%s", stop, read)
				}
			}
		})
	}
}

func TestGDALKnowsTheMoon(t *testing.T) {
	p := twoSites(t, "crs: moon", "lon: -30, lat: 20", "lon: -20, lat: 25")
	if info := p.run("", "ogrinfo", "-ro", "-al", p.save("route.geojson", p.export("geojson", Options{}))); !strings.Contains(info, "1737400") || !strings.Contains(info, "POINT (-20 25)") {
		t.Errorf("ogrinfo says:\n%s", info)
	}
}
