package units

import (
	"math"
	"testing"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		dimension Dimension
		text      string
		want      float64 // NaN for an error
	}{
		{Energy, "300 Wh", 1.08e6}, {Energy, "0.3kwh", 1.08e6}, {Energy, "1e3 J", 1000}, {Energy, "2 MJ", 2e6}, {Energy, "2 mJ", math.NaN()},
		{Energy, "5000 mAh", math.NaN()}, {Energy, "300 W", math.NaN()}, {Energy, "1e308 kWh", math.NaN()},
		{Mass, "400\u00a0g", 0.4}, {Mass, "0,4 kg", math.NaN()}, {Mass, "kg", math.NaN()}, {Mass, "2 LB", 0.90718474},
		{Length, "2 km", 2000}, {Length, "2 Mm", math.NaN()}, {Time, "6 h", 21600}, {Time, "6 m", math.NaN()}, {Time, "1h30min", math.NaN()},
		{Speed, "3.6 km/h", 1}, {Angle, "20°", 20}, {Share, "20 %", 0.2},
	} {
		got, err := c.dimension.Parse(c.text)
		if (err != nil) != math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-12*c.want {
			t.Errorf("%q: got %v, %v, want %v", c.text, got, err, c.want)
		}
	}
}

func TestParsePlace(t *testing.T) {
	for text, want := range map[string]Place{
		"lon=5.74,lat=-50.97": {5.74, -50.97, true}, "{lat: 1, lon: 2}": {2, 1, true}, "X=3 Y=4": {3, 4, false},
		"5.74,50.97": {}, "x=1,lat=2": {}, "x=nan,y=1": {}, "g12": {},
	} {
		if got, ok := ParsePlace(text); got != want || ok != (want != Place{}) {
			t.Errorf("%q: got %v, %v", text, got, ok)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("300 Wh")
	f.Add("lon=1,lat=2")
	f.Fuzz(func(t *testing.T, text string) {
		value, _ := Energy.Parse(text)
		place, _ := ParsePlace(text)
		if sum := value + place.X + place.Y; math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("%q gives %v and %v", text, value, place)
		}
	})
}
