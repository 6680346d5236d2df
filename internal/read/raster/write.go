package raster

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// Band is one layer of values to write, row by row. NaN stands for no data.
type Band struct {
	Name   string
	Values []float64
}

// tagValue is a tag's type and its values in little-endian order.
type tagValue struct {
	kind uint16
	data []byte
}

type tagSet map[uint16]tagValue

func (tags tagSet) integers(tag, kind uint16, values ...int) {
	var data []byte
	for _, value := range values {
		data = binary.LittleEndian.AppendUint32(data, uint32(value))[:len(data)+int(typeSize(kind))]
	}
	tags[tag] = tagValue{kind, data}
}

func (tags tagSet) floats(tag uint16, values ...float64) {
	data, _ := binary.Append(nil, binary.LittleEndian, values) // which fails only for a type of no fixed size
	tags[tag] = tagValue{typeDouble, data}
}

func (tags tagSet) text(tag uint16, text string) {
	tags[tag] = tagValue{typeText, []byte(text + "\x00")}
}

// WriteGeoTIFF writes bands on a grid as compressed 32-bit floats, with NaN as the nodata value.
func WriteGeoTIFF(w io.Writer, grid Grid, bands ...Band) error {
	cells := grid.Width * grid.Height
	if len(bands) == 0 || cells <= 0 || cells*len(bands) > 8*MaxCells || slices.ContainsFunc(bands, func(b Band) bool { return len(b.Values) != cells }) {
		return errors.New("raster: each band must fill the grid, and all must fit in 4 GB")
	}
	tags, err := describeGrid(grid, bands)
	if err != nil {
		return err
	}
	const stripCells = 16 << 10
	rowsPerStrip := max(1, stripCells/grid.Width)
	file := bytes.NewBufferString("II*\x00....") // the dots make room for the directory's offset
	compressor := zlib.NewWriter(file)
	var offsets, sizes []int
	var strip []byte
	for _, b := range bands {
		for values := range slices.Chunk(b.Values, rowsPerStrip*grid.Width) {
			strip = strip[:0]
			for _, value := range values {
				strip = binary.LittleEndian.AppendUint32(strip, math.Float32bits(float32(value)))
			}
			start := file.Len()
			compressor.Reset(file)
			_, err := compressor.Write(strip)
			if err := cmp.Or(err, compressor.Close()); err != nil {
				return err
			}
			offsets, sizes = append(offsets, start), append(sizes, file.Len()-start)
		}
	}
	tags.integers(tagRowsPerStrip, typeLong, rowsPerStrip)
	tags.integers(tagStripOffsets, typeLong, offsets...)
	tags.integers(tagStripSizes, typeLong, sizes...)
	_, err = w.Write(tags.appendTo(file.Bytes()))
	return err
}

func describeGrid(grid Grid, bands []Band) (tagSet, error) {
	const blackIsZero, bandsApart = 1, 2
	tags := tagSet{}
	tags.integers(tagWidth, typeLong, grid.Width)
	tags.integers(tagHeight, typeLong, grid.Height)
	tags.integers(tagSamplesPerPixel, typeShort, len(bands))
	tags.integers(tagBitsPerSample, typeShort, slices.Repeat([]int{32}, len(bands))...)
	tags.integers(tagSampleFormat, typeShort, slices.Repeat([]int{formatFloat}, len(bands))...)
	tags.integers(tagExtraSamples, typeShort, make([]int, len(bands)-1)...)
	tags.integers(tagCompression, typeShort, compressionDeflate)
	tags.integers(tagPhotometric, typeShort, blackIsZero)
	tags.integers(tagPlanarConfig, typeShort, bandsApart)
	tags.text(tagNodata, "nan")
	if t := grid.Transform; t[2] == 0 && t[4] == 0 && t[5] < 0 {
		tags.floats(tagPixelScale, t[1], -t[5], 0)
		tags.floats(tagTiepoints, 0, 0, 0, t[0], t[3], 0)
	} else {
		tags.floats(tagTransformation, t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1)
	}
	var names metadata
	for i, b := range bands {
		names.Items = append(names.Items, metadataItem{Name: "DESCRIPTION", Band: i, Role: "description", Value: html.EscapeString(b.Name)}) // GDAL unescapes twice
	}
	text, err := xml.Marshal(names)
	if err != nil {
		return nil, err
	}
	tags.text(tagMetadata, string(text))
	keys, err := grid.CRS.GeoKeys()
	if grid.CRS != nil {
		tags.geoKeys(keys)
	}
	return tags, err
}

func (tags tagSet) geoKeys(keys crs.GeoKeys) {
	entries := map[int][]int{keyRasterType: {0, 1, pixelIsArea}}
	for key, code := range keys.Codes {
		entries[key] = []int{0, 1, code}
	}
	var numbers []float64
	for _, key := range slices.Sorted(maps.Keys(keys.Numbers)) {
		entries[key], numbers = []int{tagGeoNumbers, 1, len(numbers)}, append(numbers, keys.Numbers[key])
	}
	var texts strings.Builder
	for _, key := range slices.Sorted(maps.Keys(keys.Texts)) {
		entries[key] = []int{tagGeoTexts, len(keys.Texts[key]) + 1, texts.Len()}
		texts.WriteString(keys.Texts[key] + "|")
	}
	list := []int{1, 1, 0, len(entries)} // version 1.0
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		list = append(append(list, key), entries[key]...)
	}
	tags.integers(tagGeoKeys, typeShort, list...)
	tags.floats(tagGeoNumbers, numbers...)
	if texts.Len() > 0 {
		tags.text(tagGeoTexts, texts.String())
	}
}

// appendTo ends a file with the tags' values and their directory, and points its header there.
func (tags tagSet) appendTo(file []byte) []byte {
	order := binary.LittleEndian
	align := func() { file = append(file, make([]byte, len(file)%2)...) }
	maps.DeleteFunc(tags, func(_ uint16, value tagValue) bool { return len(value.data) == 0 })
	list := order.AppendUint16(nil, uint16(len(tags)))
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		value, field := tags[tag], make([]byte, 4)
		if copy(field, value.data); len(value.data) > len(field) {
			align()
			order.PutUint32(field, uint32(len(file)))
			file = append(file, value.data...)
		}
		list = order.AppendUint16(order.AppendUint16(list, tag), value.kind)
		list = append(order.AppendUint32(list, uint32(uint64(len(value.data))/typeSize(value.kind))), field...)
	}
	align()
	order.PutUint32(file[4:], uint32(len(file)))
	return order.AppendUint32(append(file, list...), 0)
}
