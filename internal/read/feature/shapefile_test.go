package feature

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// shapes lays out a .shp file. Each record is its little-endian values in order.
func shapes(records ...[]any) []byte {
	data := make([]byte, shapeHeaderSize)
	for i, values := range records {
		var content []byte
		for _, value := range values {
			content, _ = binary.Append(content, binary.LittleEndian, value)
		}
		data = append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(data, uint32(i+1)), uint32(len(content)/2)), content...)
	}
	binary.BigEndian.PutUint32(data, shapeFileCode)
	binary.BigEndian.PutUint32(data[24:], uint32(len(data)/2))
	return data
}

// names lays out a .dbf file with one text column. Each record starts with its deletion flag.
func names(records ...string) []byte {
	header := make([]byte, 65)
	header[4], header[8], header[10], header[43], header[48], header[64] = byte(len(records)), 65, 4, 'C', 3, '\r'
	copy(header[32:], "NAME")
	return slices.Concat(header, []byte(strings.Join(records, "")))
}

var (
	pointShapes  = shapes([]any{int32(11), []float64{1, 2, 3, 0}}, []any{int32(1), []float64{4, 5}}, []any{int32(0)}, []any{int32(8), [4]float64{}, int32(2), []float64{6, 7, 8, 9}})
	pointNames   = names(" \xcb\xf3\xe3", "*old", " nil", " two")
	polygonShape = shapes([]any{int32(5), [4]float64{}, []int32{3, 12, 0, 4, 8}, []float64{
		2, 2, 6, 2, 6, 6, 2, 6, // the hole comes before its outline
		0, 0, 0, 8, 8, 8, 8, 0,
		3, 3, 3, 5, 5, 5, 5, 3,
	}})
)

func TestZippedShapefiles(t *testing.T) {
	path := save(t, "farm.zip", zipped(t, map[string]string{
		"gis/cores.shp": string(pointShapes), "gis/cores.DBF": string(pointNames), "gis/cores.cpg": "ANSI 1251\r\n",
		"gis/field.shp": string(polygonShape), "gis/field.dbf": string(names(" one")),
	}))
	checkField(t, path, "field")
	p := readPoints(t, path, Options{})
	if got := fmt.Sprint(p.XY, p.Z, p.Numbers, p.Attributes.Rows); got != "[{1 2} {6 7} {8 9}] [3 NaN NaN] [1 3 4] [{1 [Луг]} {4 [two]} {4 [two]}]" {
		t.Errorf("got %s", got)
	}
	if !slices.ContainsFunc(p.Warnings, func(w string) bool { return strings.Contains(w, "at record 3") }) {
		t.Errorf("the null shape gave %q", p.Warnings)
	}
}

func TestDamagedShapefiles(t *testing.T) {
	for want, members := range map[string]map[string]string{
		"record 4: the shape is damaged": {"a.shp": string(pointShapes[:len(pointShapes)-1])},
		"4 shapes but 1 record":          {"a.shp": string(pointShapes), "a.dbf": string(names(" one"))},
		".dbf file is damaged":           {"a.shp": string(pointShapes), "a.dbf": string(pointNames[:70])},
		"more than one layer":            {"a.shp": string(pointShapes), "b.shp": string(pointShapes)},
	} {
		if _, err := ReadPoints(save(t, "a.zip", zipped(t, members)), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzShapefile(f *testing.F) {
	f.Add(pointShapes, []byte{}, pointNames)
	f.Add(polygonShape, append(make([]byte, shapeHeaderSize), 0, 0, 0, 50, 0, 0, 0, 0), names(" one"))
	f.Fuzz(func(t *testing.T, main, index, attributes []byte) {
		parts := map[string][]byte{".shp": main, ".shx": index, ".dbf": attributes}
		checkLayer(t, func(l *layer) error {
			return l.parseShapefile(func(extension string) ([]byte, error) { return parts[extension], nil })
		})
	})
}
