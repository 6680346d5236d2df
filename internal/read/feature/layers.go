package feature

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// wanted is the kind of geometry that the caller reads, which picks among a file's layers.
type wanted int

const (
	wantPoints wanted = iota
	wantPolygons
	wantLines
	wantNames // of the layers, and no geometry
)

func (want wanted) isIn(l *layer) bool {
	return slices.ContainsFunc(l.geometries, func(g geometry) bool {
		return want == wantPoints && len(g.points) > 0 || want == wantPolygons && len(g.polygons) > 0 || want == wantLines && len(g.lines) > 0
	})
}

// Layers returns the names that Options.Layer can take in a GeoPackage, a workbook or an archive, less
// those with no coordinates. It is nil for a format without layers.
func Layers(path string, options Options) ([]string, error) {
	options.Layer = ""
	l, err := load(path, options, wantNames)
	if err != nil {
		return nil, crs.InFile(path, err)
	}
	return l.layers, nil
}

// chooseLayer reads the named layer, or else the only one with the wanted kind of geometry, and says which it leaves out.
func chooseLayer(file string, names []string, options Options, want wanted, read func(i int) (*layer, error)) (*layer, error) {
	if options.Layer != "" {
		at := slices.Index(names, options.Layer)
		if at < 0 {
			at = slices.IndexFunc(names, func(name string) bool { return format.Key(name) == format.Key(options.Layer) })
		}
		if at < 0 {
			return nil, fault.New(file, "there is no layer %q", options.Layer).WithHint("the layers are %s", format.List(names))
		}
		return read(at)
	}
	// The better a layer suits, the higher its rank.
	const unplaced, otherGeometry, coordinateTable, lineForPolygon, wantedGeometry = 0, 1, 2, 3, 4
	var chosen *layer
	var placed, filled []string
	best, top := 0, -1
	for i, name := range names {
		l, err := read(i)
		if err != nil {
			return nil, err
		}
		rank := unplaced
		switch {
		case want.isIn(l):
			rank = wantedGeometry
		case want == wantPolygons && wantLines.isIn(l):
			rank = lineForPolygon
		case len(l.geometries) > 0:
			rank = otherGeometry
		case hasCoordinates(l.Attributes, options):
			rank = coordinateTable
		}
		if rank == wantedGeometry && top == rank {
			return nil, fault.New(file, "more than one layer could be meant").WithHint("name one with layer: %s", format.List(names))
		}
		if rank > top {
			chosen, best, top = l, i, rank
		}
		if len(l.Attributes.Rows) > 0 {
			filled = append(filled, name)
		}
		if rank != unplaced {
			placed = append(placed, name)
		}
	}
	if others := slices.DeleteFunc(filled, func(name string) bool { return name == names[best] }); len(others) > 0 {
		chosen.warn("read the layer %q and not %s; name the layer to choose", names[best], format.List(others))
	}
	chosen.layers = placed
	return chosen, nil
}

// stems returns the names of files without their folders and extensions.
func stems(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	return names
}
