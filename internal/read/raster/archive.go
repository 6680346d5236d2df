package raster

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// isMember reports whether a file of an archive is a raster of its own. An ArcInfo grid has several .adf files.
func isMember(name string) bool {
	return hasRasterName(name) && (userfile.Extension(name) != ".adf" || strings.EqualFold(filepath.Base(name), "hdr.adf"))
}

// byProduct matches the rasters of quality that come with ASTER's, ALOS's and Copernicus's heights, and shaded pictures.
var byProduct = lazy.Regexp(`(?i)[_.-](num|msk|stk|edm|flm|hem|wbm|ql|hillshade|preview)\.\w+$`)

// openPacked unpacks an archive, and opens its rasters as tiles.
func openPacked(path string, options Options) (f *File, err error) {
	folder, remove, err := safefile.Scratch()
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			remove()
		}
	}()
	names, err := userfile.Unpack(path, folder)
	if err != nil {
		return nil, err
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !isMember(name) && !isGridCalledText(filepath.Join(folder, name)) })
	if len(names) == 0 {
		return nil, fault.New(path, "the archive holds no raster").WithHint("unpack it, and name the GeoTIFF, .asc or .hgt file")
	}
	chosen := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		if options.Layer == "" {
			return len(names) > 1 && byProduct().MatchString(name)
		}
		base := filepath.Base(name)
		return !slices.Contains([]string{format.Key(name), format.Key(base), format.Key(userfile.Stem(base))}, format.Key(options.Layer))
	})
	if len(chosen) == 0 {
		return nil, unclearLayer(path, names)
	}
	named := options.Layer != ""
	options.Layer = ""
	f, err = openTiles(chosen, func(name string) (*File, error) {
		return openOne(filepath.Join(path, name), filepath.Join(folder, name), options)
	})
	if err != nil {
		return nil, err
	}
	if len(f.tiles) > 1 && slices.ContainsFunc(f.tiles[1:], func(tile *File) bool { return tile.Bounds() == f.tiles[0].Bounds() }) {
		_ = f.Close()
		return nil, unclearLayer(path, names)
	}
	if !named && len(chosen) < len(names) {
		f.warn("left out %s, which by name hold no heights", format.List(slices.DeleteFunc(names, func(name string) bool { return slices.Contains(chosen, name) })))
	}
	f.Files, f.release = []string{path}, append(f.release, remove)
	return f, nil
}
