package mission

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestObservationsAreScreened(t *testing.T) {
	row := func(i int, y, depth, change float64) string {
		x := float64(i%6) * 50
		return fmt.Sprintf("%g,%g,%g,0,%.2f", x, y, depth, 20+2*math.Sin(x/70+float64(i/6))+change)
	}
	var clean []string
	for i := range 30 {
		clean = append(clean, row(i, float64(i/6)*50, 15, 0))
	}
	for name, c := range map[string]struct {
		more []string
		want string
	}{
		"sound data":     {nil, ""},
		"true repeats":   {[]string{row(0, 0, 15, 0.8), row(1, 0, 15, -0.6), row(2, 0, 15, 0.5)}, ""},
		"stray":          {[]string{row(0, 7215, 15, 0)}, "line 32: this sample lies far from the rest"},
		"odd fill value": {[]string{"5,5,15,1,-777", "9,9,15,1,-777"}, "line 32: this value of zinc is an outlier (as for 1 other row): -777"},
		"zero for none":  {[]string{"5,5,15,1,0"}, "is an outlier: 0,"},
		"copies":         {clean[3:6], "line 32: this row has the place and the value of line 5 (as for 2 other rows)"},
		"duplicates":     {[]string{row(0, 0, 15, 0.01), row(1, 0, 15, -0.02)}, "laboratory duplicate"},
		"depths stacked": {[]string{row(0, 0, 45, -2)}, `different values of "depth_cm"`},
		"depths apart":   {[]string{row(0, 25, 45, -2)}, `different values of "depth_cm"`},
	} {
		dir := t.TempDir()
		lines := slices.Concat([]string{"x,y,depth_cm,water_depth,zinc"}, clean, c.more)
		for i, line := range lines[1:] {
			// The depth of water is the same for all rows at a spot.
			cells := strings.Split(line, ",")
			cells[3] = cells[0] + "." + cells[1]
			lines[i+1] = strings.Join(cells, ",")
		}
		if err := os.WriteFile(filepath.Join(dir, "cores.csv"), []byte(strings.Join(lines, "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		survey, err := LoadSurvey(Survey{File: filepath.Join(dir, "cores.csv"), Value: "zinc"})
		if err != nil {
			t.Fatal(err)
		}
		whole, err := ParseField([]byte("targets: [{x: 0, y: 0}]\nobservations: {file: cores.csv, value: zinc}\nfield: {"+someProcess+"}"), dir)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(survey.Warnings, whole.Warnings) || len(whole.Warnings) != min(1, len(c.want)) || c.want != "" && !strings.Contains(whole.Warnings[0], c.want) {
			t.Errorf("%s: a survey warns %q and a mission %q, want %q", name, survey.Warnings, whole.Warnings, c.want)
		}
	}
}
