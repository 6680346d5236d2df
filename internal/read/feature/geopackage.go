package feature

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/read/geopackage"
)

// readGeoPackage reads the database at path, which is the layer's file or an unpacked member of it.
func (l *layer) readGeoPackage(path string) error {
	database, err := geopackage.Open(l.File, path)
	switch other := errors.Is(err, geopackage.ErrOtherDatabase); {
	case other && userfile.Extension(path) != ".gpkg":
		return errNotBuiltIn
	case other:
		return l.fault("%v", err).WithHint("export or download it again")
	case err != nil:
		return err
	}
	defer database.Close()
	if database.Layers == nil && database.Rasters != nil {
		return l.fault("this GeoPackage holds only rasters (%s), and no points, lines or polygons", format.List(database.Rasters))
	} else if database.Layers == nil {
		return l.fault("the GeoPackage has no layers")
	}
	named := l.options.Layer
	err = l.choose(database.Layers, func(into *layer, i int) error { return into.readStored(database, database.Layers[i]) })
	if named == "" && database.Rasters != nil {
		l.warn("its rasters (%s) are not read here; name the layer to say that this is meant", format.List(database.Rasters))
	}
	return err
}

func (l *layer) readStored(database *geopackage.File, name string) error {
	stored, err := database.Read(name)
	if err != nil {
		return err
	}
	l.CRS, l.Attributes = stored.CRS, stored.Attributes
	for row, shape := range stored.Geometries {
		g, err := parseWKB(shape)
		if err != nil {
			return l.fault("%v", err).At("layer %q, feature %d", name, row+1)
		}
		l.geometries = append(l.geometries, g)
	}
	return nil
}

// parseGeoPackage is readGeoPackage for a member of an archive.
func (l *layer) parseGeoPackage(data []byte) error {
	folder, remove, err := safefile.Scratch()
	if err != nil {
		return err
	}
	defer remove()
	path := filepath.Join(folder, "member.gpkg")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		return err
	}
	return l.readGeoPackage(path)
}
