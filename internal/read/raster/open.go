package raster

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/geopackage"
)

// IsRaster reports whether a file's name says that it is a raster, or an archive holds one, or a GeoPackage nothing else.
func IsRaster(path string) bool {
	switch userfile.Extension(path) {
	case ".gz":
		return hasRasterName(userfile.Stem(path))
	case ".zip": // a tile's download may come with its outline as a shapefile
		return slices.ContainsFunc(userfile.ListArchive(path), isMember)
	case ".gpkg":
		rasters, layers := listGeoPackage(path)
		return rasters != nil && layers == nil
	}
	return hasRasterName(path) || isGridCalledText(path)
}

// isGridCalledText reports whether a .txt file is an ASCII grid, as ArcGIS names them.
func isGridCalledText(path string) bool {
	if userfile.Extension(path) != ".txt" {
		return false
	}
	head := userfile.Head(path)
	return isASCIIGrid(head) && bytes.Contains(bytes.ToLower(head), []byte("nrows"))
}

// InGeoPackage returns the names of a GeoPackage's rasters, and nil for any other file.
func InGeoPackage(path string) []string {
	rasters, _ := listGeoPackage(path)
	return rasters
}

func listGeoPackage(path string) (rasters, layers []string) {
	database, err := geopackage.Open(path, path)
	if err != nil {
		return nil, nil
	}
	defer database.Close()
	return database.Rasters, database.Layers
}

func hasRasterName(path string) bool {
	return slices.Contains([]string{
		".tif", ".tiff", ".gtif", ".asc", ".grd", ".img", ".vrt", ".hgt", ".dem", ".dt0", ".dt1", ".dt2",
		".bil", ".flt", ".adf", ".sdat", ".nc", ".jp2", ".cub", ".lbl",
	}, userfile.Extension(path))
}

// Open reads the header of a raster's first band. The caller closes the File.
func Open(path string) (*File, error) { return OpenMap([]string{path}, Options{}) }

// OpenMap reads the headers of the tiles of one map, any of which may be an archive of more. The caller closes the File.
func OpenMap(paths []string, options Options) (*File, error) {
	return openTiles(paths, func(path string) (*File, error) {
		if extension := userfile.Extension(path); extension == ".zip" || extension == ".gz" {
			return openPacked(path, options)
		}
		return openOne(path, path, options)
	})
}

func openOne(path, stored string, options Options) (*File, error) {
	f := newFile(path, stored, options)
	err := f.openBuiltIn()
	if err == nil {
		err = f.readSidecars()
	}
	if reason, ok := errors.AsType[unsupported](err); ok {
		_ = f.Close()
		f = newFile(path, stored, options)
		err = f.openThroughGDAL(reason)
	} else if err == nil && options.Layer != "" {
		err = fault.New(path, "there is no layer %q", options.Layer).WithHint("only an archive or a GeoPackage has layers")
	} else if err == nil && f.CRS != nil && f.CRS.Definition() == "" {
		if described := newFile(path, stored, options); described.openThroughGDAL("") == nil && described.CRS != nil {
			f.CRS = described.CRS
		}
	}
	if err == nil {
		err = f.check()
	}
	if err != nil {
		_ = f.Close()
		return nil, crs.InFile(path, err)
	}
	f.Unit, f.vertical = f.band.unit, cmp.Or(f.CRS.HeightUnit(), f.vertical)
	f.metres = cmp.Or(units.OfHeight(f.Unit), options.CRS.HeightUnit(), f.vertical)
	if options.CRS != nil {
		if f.CRS != nil && !f.CRS.Equal(options.CRS) {
			f.warn("it says that it is in %s, but is read in %s, the crs given for it", f.CRS, options.CRS)
		}
		f.CRS = options.CRS
	}
	return f, nil
}

func newFile(path, stored string, options Options) *File {
	return &File{Path: path, Files: []string{path}, Bands: 1, stored: stored, options: options, band: band{scale: 1}}
}

func (f *File) openBuiltIn() error {
	if info, err := os.Stat(f.stored); err == nil && info.IsDir() {
		return unsupported("a folder")
	}
	file, info, err := userfile.Open(f.stored)
	if err != nil {
		return err
	}
	f.release = append(f.release, func() { _ = file.Close() })
	return f.parse(io.NewSectionReader(file, 0, info.Size()))
}

func (f *File) parse(content *io.SectionReader) error {
	head := make([]byte, 256)
	n, _ := content.ReadAt(head, 0)
	switch head = head[:n]; {
	case n == 0:
		return f.fault("the file is empty")
	case strings.HasPrefix(string(head), "version https://git-lfs"):
		return f.fault("this is a Git LFS pointer, and not the raster itself").WithHint("run git lfs pull")
	case userfile.Extension(f.Path) == ".hgt":
		return f.openHGT(content)
	case isTIFF(head):
		return f.openGeoTIFF(content)
	case isASCIIGrid(head):
		return f.openASCIIGrid(content)
	case geopackage.IsDatabase(head):
		return f.checkGeoPackage()
	}
	return unsupported("this format")
}

// checkGeoPackage makes sure that one raster is meant, which GDAL then reads.
func (f *File) checkGeoPackage() error {
	rasters, layers := listGeoPackage(f.stored)
	switch named := f.options.Layer; {
	case rasters == nil && layers != nil:
		return f.fault("this GeoPackage holds no raster").WithHint("its layers of features are %s", format.List(layers))
	case named == "" && len(rasters) > 1, named != "" && rasters != nil && !slices.Contains(rasters, named):
		return unclearLayer(f.Path, rasters)
	}
	return unsupported("a raster in a GeoPackage")
}

func unclearLayer(path string, rasters []string) error {
	return fault.New(path, "cannot tell which of its rasters is meant").WithHint("name one with layer: %s", format.List(rasters))
}

// unsupported is the error for a file that may be sound, but that only GDAL can read.
type unsupported string

func (u unsupported) Error() string { return string(u) }
