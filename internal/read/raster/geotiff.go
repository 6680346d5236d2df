package raster

import (
	"encoding/xml"
	"image"
	"io"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// The GeoTIFF keys that are about cells and heights. Package crs reads the rest.
const (
	keyRasterType, pixelIsArea, pixelIsPoint = 1025, 1, 2
	keyVerticalSystem                        = 4096
)

func (f *File) openGeoTIFF(content *io.SectionReader) error {
	d := firstDirectory(content)
	m, err := newLayout(d)
	if err != nil {
		return err
	}
	f.Width, f.Height = m.width, m.height
	keys := d.geoKeys()
	f.Transform = d.transform(keys)
	f.band = d.band(keys, f.bandIndex())
	f.vertical = keys.HeightUnit() // for a file with a vertical system and no other
	f.band.single = m.format == formatFloat && m.bits == 32
	mask, maskBand := findMask(d, m)
	if d.err != nil {
		return d.err
	}
	switch {
	case m.bands >= 3 && m.bits == 8 && f.options.Band == 0:
		f.Bands = m.bands
		f.warn("this looks like a colour picture; its red band is read as the values")
	case mask == m:
		f.countBands(m.bands - 1)
	default:
		f.countBands(m.bands)
	}
	f.fill = func(w image.Rectangle, values []float64) error {
		if err := m.read(f.bandIndex(), w, f.band.nodata, values); err != nil || mask == nil {
			return err
		}
		valid := make([]float64, len(values))
		err := mask.read(maskBand, w, 0, valid)
		for i := range values {
			if valid[i] == 0 {
				values[i] = math.NaN()
			}
		}
		return err
	}
	f.CRS, err = crs.FromGeoKeys(keys)
	return err
}

// findMask returns the layout and band that are 0 where m has no data: its alpha band, a mask stored
// after it, or nil.
func findMask(d directory, m *layout) (mask *layout, band int) {
	const alpha, transparencyMask, mostImages = 2, 4, 64
	if extra := d.integers(tagExtraSamples); len(extra) > 0 && extra[len(extra)-1] == alpha && m.bands > 1 {
		return m, m.bands - 1
	}
	for i := 0; i < mostImages && d.next != 0; i++ {
		if d = d.directory(d.next); d.integer(tagSubfileType, 0) != transparencyMask {
			continue
		}
		if mask, err := newLayout(d); err == nil && mask.width == m.width && mask.height == m.height {
			return mask, 0
		}
	}
	return nil, 0
}

func (d directory) geoKeys() crs.GeoKeys {
	keys := crs.GeoKeys{Codes: map[int]int{}, Numbers: map[int]float64{}, Texts: map[int]string{}}
	entries, numbers, texts := d.integers(tagGeoKeys), d.floats(tagGeoNumbers), d.text(tagGeoTexts)
	for at := 4; at+4 <= len(entries); at += 4 {
		key, where, count, value := int(uint16(entries[at])), entries[at+1], int(uint16(entries[at+2])), int(uint16(entries[at+3]))
		switch {
		case where == 0:
			keys.Codes[key] = value
		case where == tagGeoNumbers && key == crs.KeyShift && value+count <= len(numbers):
			keys.Shift = numbers[value : value+count]
		case where == tagGeoNumbers && value < len(numbers):
			keys.Numbers[key] = numbers[value]
		case where == tagGeoTexts && value < len(texts):
			keys.Texts[key] = strings.TrimRight(texts[value:min(value+count, len(texts))], "|")
		}
	}
	return keys
}

// transform returns zeros when the tags do not place the image.
func (d directory) transform(keys crs.GeoKeys) (t [6]float64) {
	scale, tie, matrix := d.floats(tagPixelScale), d.floats(tagTiepoints), d.floats(tagTransformation)
	switch {
	case len(scale) >= 2 && len(tie) >= 6 && scale[0] != 0 && scale[1] != 0:
		down := -math.Abs(scale[1]) // GDAL takes a negative scale for a writer's mistake
		t = [6]float64{tie[3] - tie[0]*scale[0], scale[0], 0, tie[4] - tie[1]*down, 0, down}
	case len(matrix) == 16:
		t = [6]float64{matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]}
	}
	if keys.Codes[keyRasterType] == pixelIsPoint { // the tags then place the first cell's centre
		t[0], t[3] = t[0]-(t[1]+t[2])/2, t[3]-(t[4]+t[5])/2
	}
	return t
}

type metadata struct {
	XMLName xml.Name       `xml:"GDALMetadata"`
	Items   []metadataItem `xml:"Item"`
}

type metadataItem struct {
	Name  string `xml:"name,attr"`
	Band  int    `xml:"sample,attr"`
	Role  string `xml:"role,attr"`
	Value string `xml:",chardata"`
}

func (d directory) band(keys crs.GeoKeys, index int) band {
	b := band{scale: 1}
	vertical := keys.Codes[keyVerticalSystem]
	// With a vertical system, the third axis of the tags that place the image scales the values.
	if scale, tie := d.floats(tagPixelScale), d.floats(tagTiepoints); vertical != 0 && len(scale) >= 3 && len(tie) >= 6 && scale[2] != 0 {
		b.scale, b.offset = scale[2], tie[5]-tie[2]*scale[2]
	}
	b.set("nodata", d.text(tagNodata))
	var stated metadata
	_ = xml.Unmarshal([]byte(d.text(tagMetadata)), &stated) // the tag is optional
	for _, item := range stated.Items {
		if item.Band == index {
			b.set(item.Role, item.Value)
		}
	}
	return b
}
