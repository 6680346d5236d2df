package feature

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// wanted is the kind of geometry that the caller reads, which picks among a file's layers.
type wanted int

const (
	wantPoints wanted = iota
	wantPolygons
	wantLines
	wantNames // of the layers, and no geometry
)

// layer is what the caller asks of a file, and the file's content in the form that all formats share.
type layer struct {
	Source
	options    Options
	want       wanted
	geometries []geometry // one a row of Attributes; nil for a table until locate has read them
	layers     []string   // of the file, where it has several to choose from
	vertexList bool       // the rows of a table each give one point, which may be vertices
	zoneColumn string     // the heading of the column that gave each row's system, if any
	// badCRS is why the file's own system cannot be read, which matters only if no other is given for it.
	badCRS error
	// The metres in the unit of heights by the heading or the format, and by the file's vertical system; 0 where unsaid.
	heightUnit, verticalUnit float64
	heightWarnings           []string // matter only to a reader of heights
}

func newLayer(file string, options Options, want wanted) *layer {
	return &layer{Source: Source{File: file, Files: []string{file}}, options: options, want: want}
}

func (l *layer) fault(format string, args ...any) *fault.Error {
	return fault.New(l.File, format, args...)
}

func (l *layer) warn(format string, args ...any) {
	l.Warnings = append(l.Warnings, l.File+": "+fmt.Sprintf(format, args...))
}

func (l *layer) warnSkipped(rows []int, why string) {
	if t := l.Attributes; len(rows) > 0 {
		l.warn("skipped %s %s, the first at %s", format.Count(len(rows), cmp.Or(t.RowName, "row")), why, t.Where(rows[0]))
	}
}

// takeWarnings moves the warnings of the attributes to the layer.
func (l *layer) takeWarnings() {
	l.Warnings, l.Attributes.Warnings = append(l.Warnings, l.Attributes.Warnings...), nil
}

// prepare returns the rows that pass the filter, with their geometries read and checked.
func (l *layer) prepare() ([]int, error) {
	if l.badCRS != nil && !l.options.Override {
		return nil, l.badCRS
	}
	l.takeWarnings()
	l.verticalUnit = l.CRS.HeightUnit()
	l.override()
	rows, err := l.Attributes.Filter(l.options.Where)
	if err != nil {
		return nil, err
	}
	l.takeWarnings()
	if l.geometries == nil && len(rows) > 0 {
		if err := l.locate(rows); err != nil {
			return nil, err
		}
		if l.zoneColumn == "" {
			l.override() // well-known text may name a system too
		}
	}
	return rows, l.settleCRS(rows)
}

func (l *layer) has(want wanted) bool {
	return slices.ContainsFunc(l.geometries, func(g geometry) bool {
		return want == wantPoints && len(g.points) > 0 || want == wantPolygons && len(g.polygons) > 0 || want == wantLines && len(g.lines) > 0
	})
}

// How well a layer suits the caller, the best last.
const (
	unplaced = iota
	otherGeometry
	coordinateTable
	lineForPolygon
	wantedGeometry
)

func (l *layer) rank() int {
	switch {
	case l.has(l.want):
		return wantedGeometry
	case l.want == wantPolygons && l.has(wantLines):
		return lineForPolygon
	case len(l.geometries) > 0:
		return otherGeometry
	case hasCoordinates(l.Attributes, l.options):
		return coordinateTable
	}
	return unplaced
}

// choose reads the named one of a file's layers, or else the one that suits best, and says which it leaves out.
func (l *layer) choose(names []string, read func(into *layer, i int) error) error {
	if named := l.options.Layer; named != "" {
		at := slices.Index(names, named)
		if at < 0 {
			at = slices.IndexFunc(names, func(name string) bool { return format.Key(name) == format.Key(named) })
		}
		if at < 0 {
			return l.fault("there is no layer %q", named).WithHint("the layers are %s", format.List(names))
		}
		l.options.Layer = "" // it is found, so the reader is not to look for it within
		return read(l, at)
	}
	var placed, filled []string
	best, top := 0, -1
	for i, name := range names {
		candidate := newLayer(l.File, l.options, l.want)
		if err := read(candidate, i); err != nil {
			return err
		}
		rank := candidate.rank()
		if rank == wantedGeometry && top == rank {
			return l.fault("more than one layer could be meant").WithHint("name one with layer: %s", format.List(names))
		}
		if rank > top {
			*l, best, top = *candidate, i, rank
		}
		if len(candidate.Attributes.Rows) > 0 {
			filled = append(filled, name)
		}
		if rank != unplaced {
			placed = append(placed, name)
		}
	}
	if others := slices.DeleteFunc(filled, func(name string) bool { return name == names[best] }); len(others) > 0 {
		l.warn("read the layer %q and not %s; name the layer to choose", names[best], format.List(others))
	}
	l.layers = placed
	return nil
}

// stems returns the names of files without their folders and extensions.
func stems(paths []string) []string {
	names := make([]string, len(paths))
	for i, path := range paths {
		names[i] = userfile.Stem(filepath.Base(path))
	}
	return names
}
