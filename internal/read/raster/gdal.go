package raster

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

func runGDAL(path, program string, args ...string) ([]byte, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(context.Background(), program, args...)
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil && !errors.Is(err, exec.ErrNotFound) {
		reason, _, _ := strings.Cut(strings.TrimSpace(complaint.String()), "\n")
		return nil, fault.New(path, "neither lipp nor GDAL can read this as a raster: %.300s", reason).
			WithHint("use a GeoTIFF or an ESRI ASCII grid")
	}
	return output, err
}

// openThroughGDAL asks gdalinfo for the header, and has gdal_translate convert only what is read.
func (f *File) openThroughGDAL(reason unsupported) error {
	path := f.Path
	source, err := filepath.Abs(f.stored) // so that it cannot pass for an option
	if err != nil {
		return err
	}
	if f.options.Layer != "" {
		source = fmt.Sprintf(`GPKG:"%s":%s`, source, f.options.Layer)
	}
	output, err := runGDAL(path, "gdalinfo", "-json", "-nomd", "-noct", "-norat", source)
	if errors.Is(err, exec.ErrNotFound) {
		return fault.New(path, "it takes GDAL to read %s, and gdalinfo and gdal_translate are not on the PATH", reason).
			WithHint("install GDAL, or convert the file where it is installed: gdal_translate -co COMPRESS=DEFLATE %q %q",
				path, userfile.Stem(path)+"-converted.tif")
	} else if err != nil {
		return err
	}
	var info struct {
		Size             [2]int
		GeoTransform     [6]float64
		CoordinateSystem struct{ WKT string }
		Bands            []struct{ Unit string }
	}
	if json.Unmarshal(output, &info) != nil || len(info.Bands) == 0 {
		return fault.New(path, "GDAL finds no single grid in this file").
			WithHint("list its parts with gdalinfo, and save one as a GeoTIFF with gdal_translate")
	}
	f.Grid = Grid{Width: info.Size[0], Height: info.Size[1], Transform: info.GeoTransform}
	if !strings.HasPrefix(info.CoordinateSystem.WKT, "ENGCRS") {
		if f.CRS, err = crs.ParsePRJ(path, []byte(info.CoordinateSystem.WKT)); err != nil {
			return err
		}
	}
	if f.countBands(len(info.Bands)); f.bandIndex() >= f.Bands {
		return f.noBand()
	}
	f.band.set("unittype", info.Bands[f.bandIndex()].Unit)
	f.fill = func(w image.Rectangle, values []float64) error { return f.translate(source, w, values) }
	return nil
}

func (f *File) translate(source string, w image.Rectangle, values []float64) error {
	scratch, remove, err := safefile.Scratch()
	if err != nil {
		return err
	}
	defer remove()
	path := filepath.Join(scratch, "window.tif")
	// The system is already known, and WGS 84 in its place spares a second look-up.
	if _, err := runGDAL(f.Path, "gdal_translate", "-q", "-of", "GTiff", "-b", strconv.Itoa(f.bandIndex()+1), "-a_srs", "EPSG:4326", "--config", "GDAL_TIFF_INTERNAL_MASK", "YES",
		"-srcwin", strconv.Itoa(w.Min.X), strconv.Itoa(w.Min.Y), strconv.Itoa(w.Dx()), strconv.Itoa(w.Dy()), source, path); err != nil {
		return err
	}
	converted := newFile(path, path, Options{})
	defer converted.Close()
	if err := converted.openBuiltIn(); err != nil {
		return f.fault("cannot read what gdal_translate made of this file: %v", err)
	}
	if converted.Width != w.Dx() || converted.Height != w.Dy() {
		return f.fault("gdal_translate gave a grid of another size than gdalinfo")
	}
	f.band = converted.band
	return converted.fill(w.Sub(w.Min), values)
}
