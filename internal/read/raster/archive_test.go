package raster

import (
	"bytes"
	"compress/gzip"
	"errors"
	"image"
	"io"
	"os"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

func TestGridCalledText(t *testing.T) {
	if !IsRaster(save(t, "dem.txt", smallGrid)) || IsRaster(save(t, "sites.txt", "x y\n1 2\n")) {
		t.Error("a .txt file is not told by its content")
	}
	packed := openMap(t, Options{}, zipOf(t, map[string]string{"dem.txt": smallGrid, "readme.txt": "Heights in metres"}))
	if want := open(t, save(t, "dem.asc", smallGrid)).Bounds(); packed.Bounds() != want {
		t.Errorf("the packed grid covers %v, not %v", packed.Bounds(), want)
	}
}

// readCorner reads a file's last cells, which must work or give a fault.
func readCorner(t *testing.T, file *File) {
	t.Helper()
	_, err := file.read(image.Rect(file.Width-1, file.Height-1, file.Width, file.Height))
	if _, ok := errors.AsType[*fault.Error](err); err != nil && !ok {
		t.Errorf("not a fault: %v", err)
	}
}

// repeating stands for a file of any size, filled with one byte.
type repeating byte

func (r repeating) ReadAt(data []byte, _ int64) (int, error) {
	return copy(data, bytes.Repeat([]byte{byte(r)}, len(data))), nil
}

func FuzzHGT(f *testing.F) {
	f.Add("N46E007", uint32(2*1201*1201), byte(1))
	f.Add("s17_w180.SRTMGL1", uint32(2*3601*3601), byte(0x80))
	f.Add("N99E999", uint32(2*1801*3601), byte(0))
	f.Add("tile", uint32(7), byte(0))
	f.Fuzz(func(t *testing.T, name string, size uint32, fill byte) {
		file := newFile(name+".hgt", "", Options{})
		if file.parse(io.NewSectionReader(repeating(fill), 0, int64(size))) != nil || file.check() != nil {
			return
		}
		if centre := file.Bounds().Centre(); centre.X < -180 || centre.X > 360 || centre.Y < -90 || centre.Y > 90 {
			t.Errorf("the tile lies at %v", centre)
		}
		readCorner(t, file)
	})
}

func FuzzArchive(f *testing.F) {
	f.Setenv("PATH", "")
	for _, members := range []map[string]string{
		{"dem.asc": smallGrid},
		{"../a/dem.asc": smallGrid, "dem_num.asc": smallGrid, "a/dem.prj": "EPSG:32611"},
		{"N46E007.hgt": "short", "dem.tif": "II*\x00"},
	} {
		data, err := os.ReadFile(zipOf(f, members))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
		f.Add(data[:len(data)/2])
	}
	var packed bytes.Buffer
	stream := gzip.NewWriter(&packed)
	if _, err := io.WriteString(stream, smallGrid); errors.Join(err, stream.Close()) != nil {
		f.Fatal("cannot compress the grid")
	}
	f.Add(packed.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Open(save(t, "dem.asc.gz", string(data))) // The content says whether it is a zip file.
		if err == nil {
			defer file.Close()
			readCorner(t, file)
		} else if _, ok := errors.AsType[*fault.Error](err); !ok {
			t.Errorf("not a fault: %v", err)
		}
	})
}
