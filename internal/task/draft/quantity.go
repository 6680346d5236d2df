package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// parseFlow returns a uniform flow as a mission takes it, or nothing for a raster or no flow.
func parseFlow(text string) (string, error) {
	if text == "" || raster.IsRaster(text) {
		return "", nil
	}
	bad := fault.New("", "%q is no flow", text).At("--flow").
		WithHint("give east=2,north=0 in m/s for where it goes, from=270,speed=2 as in a wind forecast, or a raster of two bands")
	values := map[string]float64{}
	for part := range strings.SplitSeq(text, ",") {
		key, figure, _ := strings.Cut(part, "=")
		key, figure = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(figure)
		dimension := units.Speed
		if key == "from" {
			dimension = units.Angle
		}
		value, err := parseQuantity(dimension, figure)
		if _, twice := values[key]; err != nil || twice || math.Abs(value) > math.MaxFloat32 {
			return "", bad
		}
		values[key] = value
	}
	east, north, known := values["east"], values["north"], []string{"east", "north"}
	from, hasBearing := values["from"]
	if speed, hasSpeed := values["speed"]; hasBearing && hasSpeed && speed >= 0 {
		sin, cos := math.Sincos(from * math.Pi / 180)
		east, north, known = -speed*sin, -speed*cos, []string{"from", "speed"}
	}
	for _, key := range known {
		delete(values, key)
	}
	if len(values) > 0 {
		return "", bad
	}
	// Adding 0 turns -0 into 0.
	rounded := func(speed float64) string { return digits(math.Round(speed*1e4)/1e4 + 0) }
	return fmt.Sprintf("{east: %s m/s, north: %s m/s}", rounded(east), rounded(north)), nil
}

// parseQuantity reads a number with or without a unit.
func parseQuantity(dimension units.Dimension, text string) (float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(value) < math.MaxFloat32 {
		return value, nil
	}
	return dimension.Parse(text)
}

func parseLength(text string) (float64, error) { return parseQuantity(units.Length, text) }

func length(metres float64) string {
	if metres >= 10_000 {
		return format.Number(metres/1000) + " km"
	}
	return format.Number(metres) + " m"
}

func roundLength(metres float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(metres)))
	return power * slices.MinFunc([]float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10}, func(a, b float64) int {
		return cmp.Compare(math.Abs(a*power-metres), math.Abs(b*power-metres))
	})
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return err == nil
}

func digits(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
