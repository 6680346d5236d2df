package draft

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
)

func TestLayersAndTilesGetTheirRoles(t *testing.T) {
	t.Chdir(t.TempDir())
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"field.csv": "wkt\n\"POLYGON ((0 0,400 0,0 200,0 0))\"", "wells.csv": "id,x,y\na,50,50\nb,250,30", "lane.csv": "wkt\n\"LINESTRING (0 0,9 0,9 9)\"",
	} {
		member, _ := archive.Create(name)
		_, _ = io.WriteString(member, content) // Close reports it
	}
	tile := func(west, height int) []byte {
		return fmt.Appendf(nil, "ncols 2 nrows 2 xllcorner %d yllcorner 0 cellsize 100 %d %[2]d %[2]d %[2]d", west, height)
	}
	if err := errors.Join(archive.Close(), os.WriteFile("farm.zip", data.Bytes(), 0o600),
		os.WriteFile("west.asc", tile(0, 5), 0o600), os.WriteFile("east.asc", tile(200, 7), 0o600)); err != nil {
		t.Fatal(err)
	}
	result, err := Write(t.Context(), Request{Files: []string{"farm.zip", "west.asc", "east.asc"}})
	if err != nil {
		t.Fatal(err)
	}
	if m := result.Mission; len(m.Area) != 1 || len(m.Sites) != 2 || m.Sites[0].Z != 5 || m.Sites[1].Z != 7 || !strings.Contains(fmt.Sprint(result.Warnings), `"lane" is not used`) {
		t.Errorf("got the sites %v and the warnings %q from\n%s", m.Sites[:2], result.Warnings, result.Text)
	}
}
