package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestTicksAreRoundNumbers(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{0, 1}, "0 0.2 0.4 0.6 0.8 1"},
		{Axis{FromZero: true}, []float64{20, 25}, "0 5 10 15 20 25"},
		{Axis{}, []float64{-0.2, 0.2}, "-0.2 -0.1 0 0.1 0.2"},
		{Axis{}, []float64{0.95, 1.15}, "0.95 1 1.05 1.1 1.15"},
		{Axis{}, []float64{5000000, 5000040}, "5000000 5000010 5000020 5000030 5000040"},
	} {
		var labels []string
		for _, tick := range c.axis.ticks(c.axis.span(c.values)) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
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
				Texts []string `xml:"g>text"`
			}
			if err := xml.Unmarshal(out.Bytes(), &document); err != nil {
				t.Fatal(err)
			}
			if !slices.Contains(document.Texts, `<script>&"\x00`) || strings.Contains(out.String(), "NaN") || strings.Contains(out.String(), "Inf") {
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
	var data bytes.Buffer
	if err := figure.PNG(&data); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&data)
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	colourAt := func(across, down float64) color.NRGBA {
		return color.NRGBAModel.Convert(picture.At(int(across*float64(size.X)), int(down*float64(size.Y)))).(color.NRGBA)
	}
	if top, bottom := colourAt(0.3, 0.15), colourAt(0.3, 0.8); top.R < 240 || top.B > 60 || bottom.G > 20 {
		t.Errorf("the top is %v and the bottom %v, want yellow over purple", top, bottom)
	}
	marked := 0
	for i := range 10_000 {
		if across, down := float64(i%100)/100, float64(i/100)/100; colourAt(across, down) == Vermilion {
			if marked++; across > 0.25 || down > 0.4 {
				t.Errorf("the marker is %g across and %g down", across, down)
			}
		}
	}
	if marked == 0 {
		t.Error("no marker")
	}
	var svg strings.Builder
	if err := figure.SVG(&svg); err != nil || strings.Count(svg.String(), `preserveAspectRatio="none" xlink:href="data:image/png;`) != 2 {
		t.Errorf("the SVG does not stretch the heat map and its colour bar: %v", err)
	}
	if CheckPath("plot.pdf") == nil || CheckPath("plot.PNG") != nil {
		t.Error("the format does not go by the extension")
	}
}

func TestTextStaysInThePictureInAWiderFont(t *testing.T) {
	const wider = 1.15 // DejaVu Sans against Liberation Sans
	figure := Figure{Panels: []Panel{{}}, Caption: strings.Repeat("2000 scenarios of density 0.15; ", 7)}
	for _, name := range []string{"The first planner's line", "The second planner's line", "The third planner's", "The last"} {
		figure.Panels[0].Series = append(figure.Panels[0].Series, Series{Name: name})
	}
	var svg bytes.Buffer
	var document struct {
		Texts []struct {
			X     vg.Length `xml:"x,attr"`
			Y     vg.Length `xml:"y,attr"`
			Style string    `xml:"style,attr"`
			Text  string    `xml:",chardata"`
		} `xml:"g>text"`
	}
	if err := errors.Join(figure.SVG(&svg), xml.Unmarshal(svg.Bytes(), &document)); err != nil {
		t.Fatal(err)
	}
	taken := map[vg.Length]vg.Length{} // how far each line is filled
	for _, text := range document.Texts {
		size := vg.Length(labelSize)
		if strings.Contains(text.Style, "font-size:8px") {
			size = tickSize
		}
		half := wider * centred(size).Width(text.Text) / 2
		if !strings.Contains(text.Style, "text-anchor:middle") || text.X-half < taken[text.Y] || text.X+half > figure.layOut().size.X {
			t.Errorf("%q reaches from %.0f to %.0f, with the style %s", text.Text, text.X-half, text.X+half, text.Style)
		}
		taken[text.Y] = text.X + half
	}
	if got := strings.Count(svg.String(), "scenarios"); got != 7 {
		t.Errorf("%d of the caption's 7 parts are there", got)
	}
}
