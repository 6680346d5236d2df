package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/mission"
)

// file is a path and what to write there. The path is empty when its flag was not given, and nothing is then written.
type file struct {
	path string
	fill func(io.Writer) error
}

// checkOutputs reports now, before a long run, if one of the files could not be written after it. Call it after loading.
func (c *console) checkOutputs(paths ...string) error {
	if slices.Contains(paths, "-") {
		return fault.New("", "- does not stand for standard output here").WithHint("leave the flag out to print, or name a file")
	}
	return safefile.CheckAll(slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "" }), c.inputs)
}

// save writes all the files, or none if one fails, and never over an input.
func (c *console) save(files ...file) error {
	var asked []safefile.File
	for _, f := range files {
		if f.path != "" {
			asked = append(asked, safefile.File{Path: f.path, Fill: f.fill})
		}
	}
	return safefile.WriteAll(c.inputs, asked...)
}

// saveOrPrint writes a file, or standard output if the path is empty.
func (c *console) saveOrPrint(path string, fill func(io.Writer) error) error {
	if path == "" {
		return c.stream(fill)
	}
	return c.save(file{path, fill})
}

// announce ends a command whose result is files: it prints the document under --json, and else names them.
func (c *console) announce(document any, paths ...string) error {
	if c.json {
		return c.printJSON(document)
	}
	c.note("wrote %s", strings.Join(paths, ", "))
	return nil
}

func missionWriter(m *mission.Mission) func(io.Writer) error {
	return func(w io.Writer) error {
		data, err := m.Marshal()
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}
}

// picture is a result that --plot can draw.
type picture interface {
	WriteSVG(io.Writer) error
	WritePNG(io.Writer) error
}

// checkPlot refuses a value of --plot that names neither kind of picture.
func checkPlot(path string) error {
	if path == "" {
		return nil
	}
	return chart.CheckPath(path)
}

func plotFile(path string, p picture) file {
	if userfile.Extension(path) == ".png" {
		return file{path, p.WritePNG}
	}
	return file{path, p.WriteSVG}
}

// formatsByExtension says which values of --format a file's name leads other programs to expect.
var formatsByExtension = map[string][]string{
	".lp": {"lp"}, ".mps": {"mps"}, ".geojson": {"geojson"}, ".json": {"geojson", "qgc", "json"}, ".kml": {"kml"}, ".kmz": {"kmz"},
	".gpx": {"gpx"}, ".csv": {"csv"}, ".plan": {"qgc"}, ".waypoints": {"wpl"}, ".wpl": {"wpl"}, ".gpkg": {"gpkg"}, ".shp": {"shp"},
	".xlsx": {"xlsx"}, ".html": {"html"}, ".svg": {"svg"}, ".png": {"png"}, ".pdf": {"pdf"}, ".tif": {"tif"}, ".zip": {"zip"},
}

// warnOfFormat warns where the file's extension stands for another format than the one written.
func (c *console) warnOfFormat(path, written string) {
	if expected, known := formatsByExtension[userfile.Extension(path)]; known && !slices.Contains(expected, strings.ToLower(written)) {
		c.warn(fmt.Sprintf("%s is written in the format %s, which its extension %s contradicts; other programs may not open it", path, written, userfile.Extension(path)))
	}
}
