package feature

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// readThroughGDAL has ogr2ogr write each layer as CSV with a .prj beside it. GeoJSON would lose any
// coordinate system that has no code.
func readThroughGDAL(path string, options Options, want wanted) (*layer, error) {
	source, err := filepath.Abs(path) // so that it cannot pass for an option
	if err == nil {
		_, err = os.Stat(source)
	}
	if err != nil {
		return nil, fault.New(path, "no such file")
	}
	program, err := exec.LookPath("ogr2ogr")
	if err != nil {
		return nil, fault.New(path, "this format is not built in, and GDAL's ogr2ogr is not on the PATH to convert it").
			WithHint("install GDAL, or convert the file where it is installed: ogr2ogr -t_srs EPSG:4326 %q %q", beside(path, ".geojson"), path)
	}
	scratch, remove, err := safefile.Scratch()
	if err != nil {
		return nil, err
	}
	defer remove()
	folder := filepath.Join(scratch, "layers")
	output, err := exec.CommandContext(context.Background(), program, "-f", "CSV", "-nlt", "CONVERT_TO_LINEAR",
		"--config", "OGR_WKT_PRECISION", "17", "-lco", "GEOMETRY=AS_WKT", "-lco", "CREATE_CSVT=YES", folder, source).CombinedOutput()
	entries, _ := os.ReadDir(folder)
	var layers []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".csv" {
			layers = append(layers, filepath.Join(folder, entry.Name()))
		}
	}
	if err != nil || layers == nil {
		reason, _, _ := strings.Cut(strings.Join(strings.Fields(string(output)), " "), " with the following drivers")
		return nil, fault.New(path, "neither lipp nor GDAL can read points or polygons from this file: %.200s", reason).
			WithHint("use CSV, xlsx, GeoPackage, GeoJSON, KML, KMZ, GPX or a shapefile")
	}
	return chooseLayer(path, stems(layers), options, want, func(i int) (*layer, error) {
		return readConverted(path, layers[i])
	})
}

func readConverted(path, converted string) (*layer, error) {
	text, _, err := userfile.ReadText(converted)
	if err != nil {
		return nil, err
	}
	attributes, err := table.ParseStrict(path, text)
	if err != nil {
		return nil, err
	}
	attributes.RowName = "feature"
	l := &layer{Source: Source{File: path, Files: []string{path}, Attributes: attributes}}
	rows := make([]int, len(l.Attributes.Rows))
	for row := range rows {
		rows[row], l.Attributes.Rows[row].Line = row, row+1
	}
	if l.CRS, err = crs.ReadBeside(converted); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(l.Attributes.Rows, func(row table.Row) bool { return strings.HasSuffix(row.Cells[0], ")") }) { // the geometry comes first
		err = l.readWKT(rows, 0)
	}
	return l, err
}
