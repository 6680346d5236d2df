package feature

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/read/geopackage"
)

// readGeoPackage reads the file at path, which messages call file. It returns nil for another kind of database.
func readGeoPackage(file, path string, options Options, want wanted) (*layer, error) {
	database, err := geopackage.Open(file, path)
	if errors.Is(err, geopackage.ErrOtherDatabase) {
		if !strings.EqualFold(filepath.Ext(path), ".gpkg") {
			return nil, nil
		}
		return nil, fault.New(file, "%v", err).WithHint("export or download it again")
	} else if err != nil {
		return nil, err
	}
	defer database.Close()
	if database.Layers == nil && database.Rasters != nil {
		return nil, fault.New(file, "this GeoPackage holds only rasters (%s), and no points, lines or polygons", format.List(database.Rasters))
	} else if database.Layers == nil {
		return nil, fault.New(file, "the GeoPackage has no layers")
	}
	l, err := chooseLayer(file, database.Layers, options, want, func(i int) (*layer, error) {
		stored, err := database.Read(database.Layers[i])
		if err != nil {
			return nil, err
		}
		l := &layer{Source: Source{File: file, Files: []string{file}, CRS: stored.CRS, Attributes: stored.Attributes}}
		for row, shape := range stored.Geometries {
			l.geometries = append(l.geometries, geometry{})
			if shape == nil {
				continue
			}
			if l.geometries[row], err = parseWKB(shape); err != nil {
				return nil, fault.New(file, "%v", err).At("layer %q, feature %d", database.Layers[i], row+1)
			}
		}
		return l, nil
	})
	if err == nil && options.Layer == "" && database.Rasters != nil {
		l.warn("its rasters (%s) are not read here; name the layer to say that this is meant", format.List(database.Rasters))
	}
	return l, err
}

// parseGeoPackage is readGeoPackage for a member of an archive.
func parseGeoPackage(file string, data []byte, options Options, want wanted) (*layer, error) {
	folder, remove, err := safefile.Scratch()
	if err != nil {
		return nil, err
	}
	defer remove()
	path := filepath.Join(folder, "member.gpkg")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		return nil, err
	}
	return readGeoPackage(file, path, options, want)
}

func isDatabase(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // a pipe can be read only once
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, len(geopackage.Signature))
	_, err = io.ReadFull(file, head)
	return err == nil && string(head) == geopackage.Signature
}
