package raster

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Tags of TIFF 6.0, GeoTIFF and GDAL.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagStripOffsets    = 273
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripSizes      = 279
	tagPlanarConfig    = 284
	tagPredictor       = 317
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileSizes       = 325
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagPixelScale      = 33550
	tagTiepoints       = 33922
	tagTransformation  = 34264
	tagGeoKeys         = 34735
	tagGeoNumbers      = 34736
	tagGeoTexts        = 34737
	tagMetadata        = 42112
	tagNodata          = 42113
)

// Types of a tag's values.
const typeByte, typeText, typeShort, typeLong, typeFloat, typeDouble, typeLong8 = 1, 2, 3, 4, 11, 12, 16

// typeSize returns 0 for a type that no tag of use here has.
func typeSize(kind uint16) uint64 {
	switch kind {
	case typeByte, typeText:
		return 1
	case typeShort:
		return 2
	case typeLong, typeFloat:
		return 4
	case typeDouble, typeLong8:
		return 8
	}
	return 0
}

func isTIFF(head []byte) bool {
	return len(head) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4]))
}

func damagedTIFF(what string) error {
	return fault.New("", "the TIFF is damaged or cut short in %s", what).WithHint("download or export it again")
}

// tiff is a classic TIFF or a BigTIFF. It keeps the first failure to read, so callers check once.
type tiff struct {
	content *io.SectionReader
	order   binary.ByteOrder
	word    uint64 // bytes in an offset
	err     error
}

// directory is the tags of one image. Their values are read when asked for.
type directory struct {
	*tiff
	entries map[uint16][]byte
	next    uint64
}

func firstDirectory(content *io.SectionReader) directory {
	t := &tiff{content: content, order: binary.LittleEndian, word: 4}
	if bytes.Equal(t.bytes(0, 1), []byte("M")) {
		t.order = binary.BigEndian
	}
	if t.unsigned(t.bytes(2, 2)) == '+' {
		t.word = 8
	}
	return t.directory(t.unsigned(t.bytes(t.word, t.word)))
}

func (t *tiff) bytes(offset, size uint64) []byte {
	const largest = 256 << 20
	if total := uint64(t.content.Size()); offset <= total && size <= min(total-offset, largest) {
		data := make([]byte, size)
		if n, _ := t.content.ReadAt(data, int64(offset)); n == len(data) {
			return data
		}
	}
	t.err = damagedTIFF("its header")
	return nil
}

func (t *tiff) unsigned(data []byte) uint64 {
	switch len(data) {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(t.order.Uint16(data))
	case 4:
		return uint64(t.order.Uint32(data))
	case 8:
		return t.order.Uint64(data)
	}
	return 0
}

func (t *tiff) directory(offset uint64) directory {
	d := directory{tiff: t, entries: map[uint16][]byte{}}
	countSize, entrySize := uint64(2), 4+2*t.word
	if t.word == 8 {
		countSize = 8
	}
	count := min(t.unsigned(t.bytes(offset, countSize)), math.MaxUint16)
	data := t.bytes(offset+countSize, count*entrySize+t.word)
	for ; uint64(len(data)) >= entrySize; data = data[entrySize:] {
		d.entries[t.order.Uint16(data)] = data[2:entrySize]
	}
	d.next = t.unsigned(data)
	return d
}

// values returns a tag's bytes and their type, or nil if it is absent.
func (d directory) values(tag uint16) (data []byte, kind uint16) {
	entry := d.entries[tag]
	if entry == nil {
		return nil, 0
	}
	kind = d.order.Uint16(entry)
	size, field := min(d.unsigned(entry[2:2+d.word]), 1<<40)*typeSize(kind), entry[2+d.word:]
	if size <= d.word {
		return field[:size], kind
	}
	return d.bytes(d.unsigned(field), size), kind
}

func (d directory) integers(tag uint16) []uint64 {
	var values []uint64
	for data, kind := d.values(tag); len(data) > 0; data = data[typeSize(kind):] {
		values = append(values, d.unsigned(data[:typeSize(kind)]))
	}
	return values
}

// integer returns a tag's first value, capped at maxSide.
func (d directory) integer(tag uint16, absent int) int {
	if values := d.integers(tag); len(values) > 0 {
		return int(min(values[0], maxSide))
	}
	return absent
}

func (d directory) floats(tag uint16) []float64 {
	var values []float64
	for data, kind := d.values(tag); len(data) > 0; data = data[typeSize(kind):] {
		switch bits := d.unsigned(data[:typeSize(kind)]); kind {
		case typeDouble:
			values = append(values, math.Float64frombits(bits))
		case typeFloat:
			values = append(values, float64(math.Float32frombits(uint32(bits))))
		default:
			values = append(values, float64(bits))
		}
	}
	return values
}

func (d directory) text(tag uint16) string {
	data, _ := d.values(tag)
	return strings.TrimRight(string(data), "\x00")
}
