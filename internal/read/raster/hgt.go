package raster

import (
	"encoding/binary"
	"image"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// hgtName finds the south-west corner in the name of an SRTM tile, such as N46E007.hgt.
var hgtName = lazy.Regexp(`(?i)([NS])(\d\d)_?([EW])(\d\d\d)`)

// openHGT reads an SRTM tile: one degree of big-endian 16-bit heights in metres, from the north-west,
// with no header. Its outer cells are centred on the whole degrees, so neighbours share them.
func (f *File) openHGT(content *io.SectionReader) error {
	corner := hgtName().FindStringSubmatch(strings.ToUpper(filepath.Base(f.Path)))
	if corner == nil {
		return f.fault("only its name says where an SRTM tile lies").WithHint("give it back its name, such as N46E007.hgt")
	}
	for _, size := range [][2]int{{1201, 1201}, {3601, 3601}, {1801, 3601}, {601, 1201}, {7201, 7201}} {
		if content.Size() == int64(2*size[0]*size[1]) {
			f.Width, f.Height = size[0], size[1]
		}
	}
	if f.Width == 0 {
		return f.fault("no SRTM tile has %d bytes", content.Size()).WithHint("download it again")
	}
	south, _ := strconv.ParseFloat(corner[2], 64)
	west, _ := strconv.ParseFloat(corner[4], 64)
	if corner[1] == "S" {
		south = -south
	}
	if corner[3] == "W" {
		west = -west
	}
	if south < -90 || south >= 90 || west < -180 || west >= 360 {
		return f.fault("there is no place %s", corner[0]).WithHint("give the tile back its name, such as N46E007.hgt")
	}
	dx, dy := 1/float64(f.Width-1), 1/float64(f.Height-1)
	f.Transform, f.CRS = [6]float64{west - dx/2, dx, 0, south + 1 + dy/2, 0, -dy}, crs.WGS84()
	f.band.nodata, f.band.hasNodata, f.band.unit = math.MinInt16, true, "m"
	f.fill = func(w image.Rectangle, values []float64) error {
		stored := make([]byte, 2*w.Dx())
		for row := range w.Dy() {
			if _, err := content.ReadAt(stored, int64(2*((w.Min.Y+row)*f.Width+w.Min.X))); err != nil {
				return f.fault("cannot read the file: %v", err)
			}
			for column := range w.Dx() {
				values[row*w.Dx()+column] = float64(int16(binary.BigEndian.Uint16(stored[2*column:])))
			}
		}
		return nil
	}
	return nil
}
