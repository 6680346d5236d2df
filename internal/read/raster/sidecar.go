package raster

import (
	"cmp"
	"encoding/xml"
	"os"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// readSidecars reads the files beside a raster. As in GDAL, an .aux.xml overrides the raster's own
// header, and a world file or a .prj only fills a gap.
func (f *File) readSidecars() error {
	stem := userfile.Stem(f.stored)
	for _, sidecar := range []struct {
		needed bool
		paths  []string
		read   func(path, text string) error
	}{
		{f.Transform == [6]float64{}, []string{stem + ".tfw", stem + ".TFW", stem + ".tifw", stem + ".wld"}, f.readWorldFile},
		{f.CRS == nil, []string{stem + ".prj", stem + ".PRJ"}, f.readPRJ},
		{true, []string{f.stored + ".aux.xml"}, f.readAuxiliary},
	} {
		for _, path := range sidecar.paths {
			if _, err := os.Stat(path); err != nil || !sidecar.needed {
				continue
			}
			text, err := userfile.ReadText(path)
			if err == nil {
				err = sidecar.read(path, text)
			}
			if err != nil {
				return err
			}
			f.Files = append(f.Files, path)
			break
		}
	}
	return nil
}

func (f *File) readPRJ(path, text string) (err error) {
	f.CRS, err = crs.ParsePRJ(path, []byte(text))
	return err
}

func sixNumbers(path string, fields []string) (numbers [6]float64, err error) {
	for i := range numbers {
		if len(fields) == len(numbers) {
			numbers[i], err = table.ParseDecimal(fields[i])
		}
		if len(fields) != len(numbers) || err != nil {
			return numbers, fault.New(path, "the raster's position is not six numbers")
		}
	}
	return numbers, nil
}

// readWorldFile moves the origin from the first cell's centre to its corner.
func (f *File) readWorldFile(path, text string) error {
	n, err := sixNumbers(path, strings.Fields(text))
	f.Transform = [6]float64{n[4] - (n[0]+n[2])/2, n[0], n[2], n[5] - (n[1]+n[3])/2, n[1], n[3]}
	return err
}

// readAuxiliary reads the file in which GDAL keeps what a format has no room for.
func (f *File) readAuxiliary(path, text string) (err error) {
	var auxiliary struct {
		SRS, GeoTransform string
		Bands             []struct {
			Number                               int `xml:"band,attr"`
			NoDataValue, Scale, Offset, UnitType string
		} `xml:"PAMRasterBand"`
	}
	if xml.Unmarshal([]byte(text), &auxiliary) != nil {
		return fault.New(path, "the XML is damaged").WithHint("delete the file if it held only statistics")
	}
	for _, b := range auxiliary.Bands {
		if b.Number == f.bandIndex()+1 {
			f.band.set("nodata", b.NoDataValue)
			f.band.set("scale", b.Scale)
			f.band.set("offset", b.Offset)
			f.band.set("unittype", b.UnitType)
		}
	}
	if auxiliary.GeoTransform != "" {
		if f.Transform, err = sixNumbers(path, strings.Split(auxiliary.GeoTransform, ",")); err != nil {
			return err
		}
	}
	if auxiliary.SRS != "" {
		return f.readPRJ(path, auxiliary.SRS)
	}
	return nil
}

// set takes one of a band's properties by GDAL's name for it, and passes over what it cannot read.
func (b *band) set(role, text string) {
	value, err := table.ParseDecimal(text)
	switch {
	case role == "unittype":
		b.unit = cmp.Or(strings.TrimSpace(text), b.unit)
	case err != nil:
	case role == "nodata":
		b.nodata, b.hasNodata = value, true
	case role == "scale":
		b.scale = value
	case role == "offset":
		b.offset = value
	}
}
