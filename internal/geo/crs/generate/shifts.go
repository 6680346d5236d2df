package main

import (
	"cmp"
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// shifts lists each datum's ways to WGS 84. Which ones count, after chains through other datums and
// replacements, is PROJ's own judgement, so projinfo is asked, with the database and no grid in its sight.
//
// A shift is its accuracy (-1 if unknown), its area, "land" or "sea", and its steps. A step is a letter and
// numbers between commas: h for a Helmert transformation (metres, arc-seconds as a position vector, parts per
// million), i for the inverse of one, o for arc-seconds to add to longitude and latitude, and e for
// the code of the ellipsoid that such an offset leads to.
func (g *generator) shifts(database string, datums []datum) {
	alone, err := os.MkdirTemp("", "proj")
	check(err)
	database, err = filepath.Abs(database)
	check(err)
	check(os.Symlink(database, filepath.Join(alone, "proj.db")))
	for _, datum := range datums {
		command := exec.CommandContext(context.Background(), "projinfo", "-s", "EPSG:"+datum.system, "-t", "EPSG:4326", //nolint:gosec // a code from the database
			"--spatial-test", "intersects", "--grid-check", "discard_missing", "--hide-ballpark", "--single-line", "-o", "PROJ,WKT2:2019")
		command.Env = append(os.Environ(), "PROJ_DATA="+alone, "PROJ_LIB="+alone, "XDG_DATA_HOME="+alone, "PROJ_NETWORK=OFF")
		output, err := command.Output()
		check(err)
		var shifts []string
		for _, operation := range strings.Split(string(output), "Operation No.")[1:] {
			if shift, ok := g.shift(operation, datum); ok {
				shifts = append(shifts, shift)
			}
		}
		if len(shifts) > 0 {
			g.line("S"+datum.code, strings.Join(shifts, ";"))
		}
	}
	check(os.RemoveAll(alone))
}

var (
	accuracyPattern = regexp.MustCompile(`, ([\d.]+) m, `)
	pipelinePattern = regexp.MustCompile(`(?m)^\+proj=.*`)
	boxPattern      = regexp.MustCompile(`BBOX\[([^,]+),([^,]+),([^,]+),([^\]]+)\]`)
)

func (g *generator) shift(operation string, from datum) (string, bool) {
	summary, pipeline := strings.Split(operation, "\n")[2], pipelinePattern.FindString(operation)
	boxes := boxPattern.FindAllStringSubmatch(operation, -1)
	steps, ok := g.steps(pipeline, from)
	if !ok || pipeline == "" || boxes == nil {
		return "", false
	}
	accuracy, place, box := "-1", "land", boxes[len(boxes)-1]
	if found := accuracyPattern.FindStringSubmatch(summary); found != nil {
		accuracy = text(number(found[1]))
	}
	if strings.Contains(summary, "- offshore") {
		place = "sea"
	}
	return strings.Join(append([]string{accuracy, g.area(box[2], box[1], box[4], box[3]), place}, steps...), " "), true
}

// steps reports false for a pipeline that the table cannot hold.
func (g *generator) steps(pipeline string, from datum) (steps []string, ok bool) {
	geocentric := false
	turn := -from.meridian // degrees of longitude that the pipeline adds beyond the datum's own meridian
	for step := range strings.SplitSeq(pipeline, "+step") {
		terms := map[string]string{}
		for term := range strings.FieldsSeq(step) {
			key, value, _ := strings.Cut(term[1:], "=")
			terms[key] = cmp.Or(value, "true")
		}
		switch terms["proj"] {
		case "pipeline", "noop", "axisswap", "unitconvert", "push", "pop", "set":
		case "longlat":
			meridian, named := g.meridians[terms["pm"]]
			if !named {
				meridian = number(cmp.Or(terms["pm"], "0"))
			}
			if terms["inv"] == "" {
				meridian = -meridian
			}
			turn += meridian
		case "cart":
			if !geocentric && len(steps) > 0 && terms["ellps"] == "GRS80" {
				steps = append(steps, "e7019")
			}
			geocentric = true
		case "helmert", "molobadekas":
			steps = append(steps, helmert(terms))
		case "geogoffset":
			if geocentric || terms["inv"] != "" {
				return nil, false
			}
			steps = append(steps, "o"+cmp.Or(terms["dlon"], "0")+","+cmp.Or(terms["dlat"], "0"))
		default:
			return nil, false
		}
	}
	if geocentric && len(steps) == 0 {
		steps = []string{"h0,0,0"} // only the ellipsoid changes
	}
	if math.Abs(turn) > 1e-7 {
		steps = append([]string{"o" + text(math.Round(turn*3600e6)/1e6) + ",0"}, steps...)
	}
	return steps, true
}

// helmert takes a transformation that varies in time at its own epoch, as PROJ does for a point with no date.
func helmert(terms map[string]string) string {
	get := func(key string) float64 { return number(cmp.Or(terms[key], "0")) }
	sign := 1.0
	if terms["convention"] == "coordinate_frame" {
		sign = -1
	}
	v := []float64{get("x"), get("y"), get("z"), sign * get("rx"), sign * get("ry"), sign * get("rz"), get("s")}
	// Molodensky-Badekas turns about a pivot, which comes to another translation.
	const arcSecond = math.Pi / 180 / 3600
	pivot := [3]float64{get("px"), get("py"), get("pz")}
	for i := range pivot {
		j, k := (i+1)%3, (i+2)%3
		turned := pivot[i] + arcSecond*(v[3+j]*pivot[k]-v[3+k]*pivot[j])
		v[i] = math.Round((v[i]+pivot[i]-(1+v[6]/1e6)*turned)*1e5) / 1e5
	}
	for len(v) > 3 && v[len(v)-1] == 0 {
		v = v[:len(v)-1]
	}
	numbers := make([]string, len(v))
	for i := range v {
		numbers[i] = text(v[i])
	}
	if terms["inv"] != "" {
		return "i" + strings.Join(numbers, ",")
	}
	return "h" + strings.Join(numbers, ",")
}
