package feature

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// readThroughGDAL has ogr2ogr write each layer as CSV with a .prj beside it. GeoJSON would lose any
// coordinate system that has no code.
func (l *layer) readThroughGDAL() error {
	source, err := filepath.Abs(l.File) // so that it cannot pass for an option
	if err == nil {
		_, err = os.Stat(source)
	}
	if err != nil {
		return l.fault("no such file")
	}
	program, err := exec.LookPath("ogr2ogr")
	if err != nil {
		return l.fault("this format is not built in, and GDAL's ogr2ogr is not on the PATH to convert it").
			WithHint("install GDAL, or convert the file where it is installed: ogr2ogr -t_srs EPSG:4326 %q %q", userfile.Stem(l.File)+".geojson", l.File)
	}
	scratch, remove, err := safefile.Scratch()
	if err != nil {
		return err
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
		return l.fault("neither lipp nor GDAL can read points or polygons from this file: %.200s", reason).
			WithHint("use CSV, xlsx, GeoPackage, GeoJSON, KML, KMZ, GPX or a shapefile")
	}
	return l.choose(stems(layers), func(into *layer, i int) error { return into.readConverted(layers[i]) })
}

func (l *layer) readConverted(path string) error {
	text, err := userfile.ReadText(path)
	if err != nil {
		return err
	}
	if l.Attributes, err = table.ParseFeatures(l.File, text); err != nil {
		return err
	}
	if l.CRS, err = crs.ReadBeside(path); err != nil {
		return err
	}
	if l.Attributes.Any(0, func(cell string) bool { return strings.HasSuffix(cell, ")") }) { // the geometry comes first
		return l.readWKT(l.Attributes.AllRows(), 0)
	}
	return nil
}
