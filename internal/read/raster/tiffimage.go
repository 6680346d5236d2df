package raster

import (
	"fmt"
	"image"
	"io"
	"math"
)

// Values of the tags for a sample's format and the predictor.
const (
	formatUnsigned, formatSigned, formatFloat      = 1, 2, 3
	predictorNone, predictorDelta, predictorFloats = 1, 2, 3
)

// layout says how the cells of one image of a TIFF lie in blocks, which are tiles or strips.
type layout struct {
	*tiff
	width, height           int
	blockWidth, blockHeight int
	bands, stride           int // stride is the samples a cell has in one block: 1 when bands are stored apart
	bits, format            int
	compression, predictor  int
	offsets, sizes          []uint64
}

func newLayout(d directory) (*layout, error) {
	m := &layout{
		tiff: d.tiff, width: d.integer(tagWidth, 0), height: d.integer(tagHeight, 0), bands: d.integer(tagSamplesPerPixel, 1),
		bits: d.integer(tagBitsPerSample, 1), format: d.integer(tagSampleFormat, formatUnsigned),
		compression: d.integer(tagCompression, compressionNone), predictor: d.integer(tagPredictor, predictorNone),
	}
	m.blockWidth = d.integer(tagTileWidth, m.width)
	m.blockHeight = d.integer(tagTileHeight, d.integer(tagRowsPerStrip, m.height))
	m.offsets = append(d.integers(tagTileOffsets), d.integers(tagStripOffsets)...)
	m.sizes = append(d.integers(tagTileSizes), d.integers(tagStripSizes)...)
	if m.stride = m.bands; d.integer(tagPlanarConfig, 1) == 2 {
		m.stride = 1
	}
	if m.compression == compressionNone || m.compression == compressionPackBits {
		m.predictor = predictorNone // libtiff ignores the tag for these
	}
	const longestRow = 256 << 20
	wholeBytes := m.bits == 8 || m.bits == 16 || m.bits == 32 || m.bits == 64
	switch {
	case d.err != nil:
		return nil, d.err
	case min(m.width, m.height, m.blockWidth, m.blockHeight, m.bands, m.bits) < 1 || m.bits > 128 || m.bands > math.MaxUint16 || m.rowSize() > longestRow:
		return nil, damagedTIFF("the size of its image")
	case min(len(m.offsets), len(m.sizes))/(m.bands/m.stride) < m.across()*m.down():
		return nil, damagedTIFF("its list of blocks")
	case !isBuiltInCompression(m.compression):
		return nil, unsupported(fmt.Sprintf("TIFF compression %d", m.compression))
	case m.format < formatUnsigned || m.format > formatFloat || m.format == formatFloat && m.bits < 16,
		m.predictor < predictorNone || m.predictor > predictorFloats,
		!wholeBytes && (m.format != formatUnsigned || m.predictor != predictorNone || m.bits > 23):
		return nil, unsupported(fmt.Sprintf("this kind of %d-bit TIFF", m.bits))
	}
	return m, nil
}

func (m *layout) across() int  { return (m.width-1)/m.blockWidth + 1 }
func (m *layout) down() int    { return (m.height-1)/m.blockHeight + 1 }
func (m *layout) rowSize() int { return (m.blockWidth*m.stride*m.bits + 7) / 8 }

// read fills values with a band's window. The cells of a block that was never written get absent.
// It holds one row at a time, so even a file of one vast strip takes little memory.
func (m *layout) read(band int, w image.Rectangle, absent float64, values []float64) error {
	first, sample := 0, band
	if m.stride == 1 {
		first, sample = band*m.across()*m.down(), 0
	}
	var codec decompressor
	defer codec.close()
	row := make([]byte, m.rowSize())
	for top := w.Min.Y - w.Min.Y%m.blockHeight; top < w.Max.Y; top += m.blockHeight {
		for left := w.Min.X - w.Min.X%m.blockWidth; left < w.Max.X; left += m.blockWidth {
			block := first + top/m.blockHeight*m.across() + left/m.blockWidth
			part := w.Intersect(image.Rect(left, top, left+m.blockWidth, top+m.blockHeight))
			rows, err := m.openBlock(&codec, block, part.Min.Y-top)
			for y := part.Min.Y; y < part.Max.Y && err == nil; y++ {
				cells := values[indexIn(w, part.Min.X, y):][:part.Dx()]
				if rows == nil {
					for i := range cells {
						cells[i] = absent
					}
				} else if _, err = io.ReadFull(rows, row); err == nil {
					m.decodeRow(row, (part.Min.X-left)*m.stride+sample, cells)
				}
			}
			if err != nil {
				return damagedTIFF(fmt.Sprintf("the block at column %d, row %d", left, top))
			}
		}
	}
	return nil
}

// openBlock returns a block's bytes from a row on, or nil for a block that a sparse file leaves out.
func (m *layout) openBlock(codec *decompressor, block, row int) (io.Reader, error) {
	offset, size, skip := m.offsets[block], m.sizes[block], int64(row)*int64(m.rowSize())
	if size == 0 {
		return nil, nil
	}
	total := uint64(m.content.Size())
	stored := io.NewSectionReader(m.content, int64(min(offset, total)), int64(min(size, total)))
	if m.compression == compressionNone {
		_, err := stored.Seek(skip, io.SeekStart)
		return stored, err
	}
	rows, err := codec.open(m.compression, stored)
	if err == nil {
		_, err = io.CopyN(io.Discard, rows, skip)
	}
	return rows, err
}

// decodeRow undoes the predictor in place, and fills cells from a sample of the row on.
func (m *layout) decodeRow(row []byte, sample int, cells []float64) {
	size := m.bits / 8
	switch m.predictor {
	case predictorDelta:
		m.addUp(row, size)
	case predictorFloats:
		m.addUp(row, 1)
	}
	for i := range cells {
		var bits uint64
		switch at := sample + i*m.stride; {
		case m.predictor == predictorFloats: // all the high bytes come first, whatever the byte order
			for ; at < len(row); at += len(row) / size {
				bits = bits<<8 | uint64(row[at])
			}
		case m.bits%8 == 0:
			bits = m.unsigned(row[at*size:][:size])
		default:
			for bit := at * m.bits; bit < (at+1)*m.bits; bit++ {
				bits = bits<<1 | uint64(row[bit/8]>>(7-bit%8)&1)
			}
		}
		cells[i] = m.value(bits)
	}
}

// addUp turns differences between neighbouring integers of size bytes back into the integers.
func (m *layout) addUp(row []byte, size int) {
	back := size * m.stride
	for at := back; at < len(row); at += size {
		switch here, before := row[at:], row[at-back:]; size {
		case 1:
			here[0] += before[0]
		case 2:
			m.order.PutUint16(here, m.order.Uint16(here)+m.order.Uint16(before))
		case 4:
			m.order.PutUint32(here, m.order.Uint32(here)+m.order.Uint32(before))
		case 8:
			m.order.PutUint64(here, m.order.Uint64(here)+m.order.Uint64(before))
		}
	}
}

func (m *layout) value(bits uint64) float64 {
	switch {
	case m.format == formatUnsigned:
		return float64(bits)
	case m.format == formatSigned:
		return float64(int64(bits<<(64-m.bits)) >> (64 - m.bits))
	case m.bits == 32:
		return float64(math.Float32frombits(uint32(bits)))
	case m.bits == 64:
		return math.Float64frombits(bits)
	}
	return halfFloat(bits)
}

func halfFloat(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch exponent {
	case 31:
		return math.NaN()
	case 0:
		return sign * math.Ldexp(fraction, -24)
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}
