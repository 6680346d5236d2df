package chart

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTicksAreRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{0, 1}, "0 0.2 0.4 0.6 0.8 1"},
		{Axis{FromZero: true}, []float64{20, 28.4}, "0 5 10 15 20 25"},
		{Axis{}, []float64{-0.3, 0.3}, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"},
		{Axis{}, []float64{5000000, 5000040}, "5000000 5000010 5000020 5000030 5000040"},
		{Axis{Log: true}, []float64{0, 0.01, 100}, "0.01 0.1 1 10 100"},
		{Axis{Log: true}, []float64{2, 30}, "2 5 10 20"},
	} {
		if got := strings.Join(newScale(c.axis, c.values).labels, " "); got != c.want {
			t.Errorf("%v gives ticks %q, want %q", c.values, got, c.want)
		}
	}
}

func TestAwkwardDataAndTextGiveWellFormedSVG(t *testing.T) {
	const hostile = `<script>&"` + "\x00"
	for _, values := range [][]float64{nil, {0}, {3, 3}, {math.NaN(), math.Inf(1), -1, 1e299}, {1e-320, 2e-320}} {
		for _, log := range []bool{false, true} {
			series := Series{Name: hostile, X: values, Y: values, Low: values, High: values, Marker: Circle}
			figure := Figure{Panels: []Panel{{Title: hostile, X: Axis{Log: log}, Y: Axis{Log: log, FromZero: true}, Series: []Series{series}}}}
			var out bytes.Buffer
			if err := figure.SVG(&out); err != nil {
				t.Fatal(err)
			}
			var document struct {
				Texts []string `xml:"text"`
			}
			if err := xml.Unmarshal(out.Bytes(), &document); err != nil {
				t.Fatal(err)
			}
			if !slices.Contains(document.Texts, `<script>&"`+"\uFFFD") || strings.Contains(out.String(), "NaN") || strings.Contains(out.String(), "Inf") {
				t.Errorf("%v gives\n%s", values, out.String())
			}
		}
	}
}

func TestPNGPutsAMarkerAndTheHeatWhereTheyBelong(t *testing.T) {
	figure := Figure{Panels: []Panel{{
		Heat:   &Heat{Right: 1, Top: 1, High: 1, Value: func(_, y float64) float64 { return math.Round(y) }},
		Series: []Series{{X: []float64{0.2}, Y: []float64{0.7}, Colour: Vermilion, Marker: Square}},
	}}}
	path := filepath.Join(t.TempDir(), "plot.PNG")
	if err := figure.Save(path, nil); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	frame := figure.layOut().frames[0]
	for at, want := range map[point]color.NRGBA{frame.place(0.2, 0.7): Vermilion, frame.place(0.8, 0.9): Viridis(1), frame.place(0.8, 0.1): Viridis(0)} {
		if got := color.NRGBAModel.Convert(picture.At(pixel(at.x), pixel(at.y))); got != want {
			t.Errorf("the colour at %v is %v, want %v", at, got, want)
		}
	}
	if figure.Save(path+".pdf", nil) == nil || figure.Save(path, []string{path}) == nil {
		t.Error("an unknown format or an input was written")
	}
}
