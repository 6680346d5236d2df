package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
)

// output is a file that a command writes, whole or not at all, and never over one of its inputs.
type output struct {
	// path is empty when no file was asked for.
	path   string
	inputs []string
}

// flag gives a command -o. A `WORD` in usage names the value.
func (o *output) flag(command *cobra.Command, usage string) {
	command.Flags().StringVarP(&o.path, "output", "o", "", usage)
}

// protect names the inputs, and reports now, before a long run, if the file cannot be written.
func (o *output) protect(inputs ...string) error { return protectAll(inputs, o) }

// protectAll is protect for a command's several files, which must also differ from each other.
func protectAll(inputs []string, outputs ...*output) error {
	var paths []string
	for _, o := range outputs {
		o.inputs = append(o.inputs, inputs...)
		if o.path == "-" {
			return fault.New("", "- does not stand for standard output here").WithHint("leave the flag out to print, or name a file")
		} else if o.path != "" {
			paths = append(paths, o.path)
		}
	}
	return safefile.CheckAll(paths, inputs)
}

// save writes the file, if one was asked for.
func (o *output) save(fill func(io.Writer) error) error { return saveAll(o.with(fill)) }

// content is an output and what to write there.
type content struct {
	*output
	fill func(io.Writer) error
}

func (o *output) with(fill func(io.Writer) error) content { return content{o, fill} }

// saveAll writes all the files that were asked for, or none if one fails.
func saveAll(contents ...content) error {
	var files []safefile.File
	var inputs []string
	for _, c := range contents {
		if c.path != "" {
			files, inputs = append(files, safefile.File{Path: c.path, Fill: c.fill}), append(inputs, c.inputs...)
		}
	}
	return safefile.WriteAll(inputs, files...)
}

// saveOrPrint writes the file, or standard output if none was asked for.
func (o *output) saveOrPrint(c *console, fill func(io.Writer) error) error {
	if o.path == "" {
		return c.stream(fill)
	}
	return o.save(fill)
}

// formatsByExtension says which values of --format a file's name leads other programs to expect.
var formatsByExtension = map[string][]string{
	".lp": {"lp"}, ".mps": {"mps"}, ".geojson": {"geojson"}, ".json": {"geojson", "qgc", "json"}, ".kml": {"kml"}, ".kmz": {"kmz"},
	".gpx": {"gpx"}, ".csv": {"csv"}, ".plan": {"qgc"}, ".waypoints": {"wpl"}, ".wpl": {"wpl"}, ".gpkg": {"gpkg"}, ".shp": {"shp"},
	".xlsx": {"xlsx"}, ".html": {"html"}, ".svg": {"svg"}, ".png": {"png"}, ".pdf": {"pdf"}, ".tif": {"tif"}, ".zip": {"zip"},
}

// warnOfFormat warns where the file's extension stands for another format than the one written.
func (o *output) warnOfFormat(c *console, written string) {
	extension := strings.ToLower(filepath.Ext(o.path))
	if expected, known := formatsByExtension[extension]; known && !slices.Contains(expected, strings.ToLower(written)) {
		c.warn(fmt.Sprintf("%s is written in the format %s, which its extension %s contradicts; other programs may not open it", o.path, written, extension))
	}
}
