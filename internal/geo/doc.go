// Package geo is geometry on the plane: points, boxes, segments, polygons and grids of cells.
//
// The union of polygons comes from simplefeatures. Three things are written here because that library does not do them:
// its test of a point reads every side of a polygon, where Region has an index; it has no buffer in pure Go;
// and it joins only polygons that touch exactly, where Weld closes the gaps that rounding leaves.
package geo
