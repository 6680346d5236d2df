package planmap

import (
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func gridOf(value func(geo.Point) float64) grid {
	g := newGrid(boxAround(geo.Point{}, xy(200, 200)), 10_000)
	for _, at := range g.places() {
		g.values = append(g.values, value(at))
	}
	return g
}

func TestContourOfARingHasAHole(t *testing.T) {
	g := gridOf(func(p geo.Point) float64 { return -math.Abs(p.Length() - 50) })
	rings, area := g.contour(-20), 0.0
	for _, ring := range rings {
		for i, c := range ring {
			area += c.at.Cross(ring[(i+1)%len(ring)].at) / 2
		}
	}
	if want := math.Pi * (70*70 - 30*30); len(rings) != 2 || math.Abs(math.Abs(area)-want) > want/1000 {
		t.Errorf("%d rings around %g, want 2 around %g", len(rings), area, want)
	}
}

func TestIsolinesStopWhereTheDataDo(t *testing.T) {
	g := gridOf(func(p geo.Point) float64 {
		if math.Abs(p.Y) < 20 {
			return math.NaN()
		}
		return p.X
	})
	lines := g.isolines(10.5)
	if len(lines) != 2 {
		t.Fatalf("%d lines, want one on each side of the gap", len(lines))
	}
	for _, p := range slices.Concat(lines...) {
		if math.Abs(p.X-10.5) > 1e-9 || math.Abs(p.Y) < 20 {
			t.Errorf("a line passes %v", p)
		}
	}
}

func TestBandsCoverTheirRange(t *testing.T) {
	for _, c := range []struct {
		low, high, step float64
		count           int
	}{{0, 1, 0.1, 10}, {0, 0.59, 0.05, 12}, {0, 1.04, 0.1, 11}, {-2730, 1400, 500, 9}, {0, 3e-9, 2e-10, 15}, {0, 0, 0.1, 10}} {
		if b := newBands(c.low, c.high, uncertaintyRamp); math.Abs(b.step/c.step-1) > 1e-9 || b.count != c.count || b.low > c.low {
			t.Errorf("%g to %g: %d steps of %g from %g, want %d of %g", c.low, c.high, b.count, b.step, b.low, c.count, c.step)
		}
	}
}

func luminance(c color.NRGBA) float64 {
	linear := func(channel uint8) float64 { return math.Pow((float64(channel)/255+0.055)/1.055, 2.4) }
	return 0.2126*linear(c.R) + 0.7152*linear(c.G) + 0.0722*linear(c.B)
}

func TestColoursNeedNoHue(t *testing.T) {
	for _, ramp := range [][]color.NRGBA{uncertaintyRamp, heightRamp} {
		b := bands{count: 17, ramp: ramp}
		for band := 1; band < b.count; band++ {
			if luminance(b.colour(band)) >= luminance(b.colour(band-1)) {
				t.Errorf("band %d is no darker than the one before", band)
			}
		}
	}
	for _, c := range routeColours {
		if contrast := 1.05 / (luminance(c) + 0.05); contrast < 4.5 {
			t.Errorf("white figures on %s have a contrast of %.2f", hex(c), contrast)
		}
	}
}

func TestPinsThatShowNeverOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var taken occupied
	for range 200 {
		at := xy(float64(random.IntN(60)), float64(random.IntN(60)))
		b := boxAround(xy(40*random.Float64()-20, 0), xy(5+40*random.Float64(), 12))
		taken = append(taken, footprint{at, b, taken.from(at, b)})
	}
	for _, zoom := range []float64{0.4, 1, 3, 10, 40} {
		var shown []geo.Box
		for _, c := range taken {
			if at := c.at.Times(zoom); c.from <= zoom {
				b := geo.Box{Min: at.Plus(c.box.Min), Max: at.Plus(c.box.Max)}.Grown(-1e-9)
				if slices.ContainsFunc(shown, func(other geo.Box) bool { return len(cut(b.Ring(), other)) > 0 }) {
					t.Fatalf("at zoom %g the pin at %v covers another", zoom, c.at)
				}
				shown = append(shown, b)
			}
		}
		if zoom == 40 && len(shown) < 180 {
			t.Errorf("only %d pins show at the closest zoom", len(shown))
		}
	}
}

func square(low, high float64) []mission.Point {
	return []mission.Point{{X: low, Y: low}, {X: high, Y: low}, {X: high, Y: high}, {X: low, Y: high}}
}

func TestPaintedMapHasThingsInTheirPlaces(t *testing.T) {
	m := &mission.Mission{
		Field:   mission.Field{Kernel: "squared_exponential", Variance: 1, LengthScale: 12, NoiseVariance: 0.01},
		Sites:   []mission.Site{{ID: "base", X: 10, Y: 10}, {ID: "a", X: 10, Y: 90}},
		Area:    []mission.Polygon{{square(0, 100), square(40, 50)}, {square(0, 30)}},
		KeepOut: []mission.Polygon{{{{X: 80, Y: 0}, {X: 1e9, Y: 0}, {X: 1e9, Y: 20}, {X: 80, Y: 20}}}},
		Robots:  []mission.Robot{{Start: "base", MaxSamplesPerSite: 1}},
	}
	p := &plan.Plan{Routes: []plan.Route{{Stops: []plan.Stop{
		{Site: "base", X: 10, Y: 10}, {Site: "a", X: 10, Y: 90, Samples: 1, Line: [][3]float64{{10, 10}, {70, 60}, {10, 90}}},
	}}}}
	a, err := New(t.Context(), m, p)
	if err != nil {
		t.Fatal(err)
	}
	drawn, err := a.Draw(t.Context(), m, p, Overlay{})
	if err != nil {
		t.Fatal(err)
	}
	size := xy(mapWidth, mapHeight)
	painted := paintImage(size, 2, []node{window(geo.Box{Max: size}, 1, drawn.layers())})
	colourAt := func(x, y float64) color.Color {
		at := a.frame.point(x, y).Plus(size.Times(0.5)).Times(2)
		return color.NRGBAModel.Convert(painted.At(int(at.X), int(at.Y)))
	}
	unknown := a.fields[0].bands.colour(a.fields[0].bands.count - 1)
	for name, c := range map[string]struct {
		x, y float64
		want color.NRGBA
	}{
		"beside the sample": {10, 92.5, a.fields[0].bands.colour(2)}, "far from it": {90, 50, unknown}, "where areas overlap": {25, 5, unknown},
		"in the area's hole": {45, 47, backdrop}, "outside the area": {-10, 50, backdrop},
		"on the bent leg": {58, 66, routeColour(0)}, "on the straight line": {10, 40, unknown},
	} {
		if got := colourAt(c.x, c.y); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
	if colourAt(90, 10) == unknown || colourAt(110, 10) == backdrop {
		t.Error("the keep-out zone is not drawn")
	}
}

func TestWhatChangesTravelIsDrawnWhereItIs(t *testing.T) {
	cells := &mission.Grid{Origin: xy(25, 25), StepX: 50, StepY: 50, Columns: 2, Rows: 2, Values: []float32{0.5, 1, 2, 9}}
	zones := []mission.ResistanceZone{{Polygon: mission.Polygon{square(0, 100)}, Factor: 3}, {Polygon: mission.Polygon{square(0, 50)}, Factor: 0.5}}
	for costly, resistance := range map[string]*mission.Resistance{"Costly ground, ×9": {Cells: cells}, "Costly ground, ×3": {Zones: zones}} {
		m := &mission.Mission{
			Field:   mission.Field{Kernel: "exponential", Variance: 1, LengthScale: 100},
			Area:    []mission.Polygon{{square(0, 100)}},
			Terrain: mission.Terrain{Resistance: resistance},
			Roads:   [][]mission.Point{polyline(100, 70, 120, 70)},
			Flow:    &mission.Flow{North: 2},
			Robots:  []mission.Robot{{Vehicle: "boat", Clearance: 5}},
		}
		b, err := New(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, want := range []string{costly, "Easy ground, ×0.5", "Road", "Current, 2 m/s", "Clearance, 5"} {
			if !slices.ContainsFunc(b.keys, func(k Key) bool { return k.Text == want }) {
				t.Errorf("the legend lacks %q", want)
			}
		}
		arrow := b.ways[len(b.ways)-1].(pin).nodes[0].(shape).lines[0]
		if arrow[1].Y >= arrow[0].Y || arrow[1].X != arrow[0].X {
			t.Errorf("a flow to the north is drawn as %v", arrow)
		}
		size := xy(mapWidth, mapHeight)
		painted := paintImage(size, 1, []node{placed{size.Times(0.5), 1, slices.Concat(b.ways, b.outlines)}})
		opacity := func(x, y float64) uint8 {
			at := b.frame.point(x, y).Plus(size.Times(0.5))
			return painted.RGBAAt(int(at.X), int(at.Y)).A
		}
		if road, beside, easy := opacity(110, 70), opacity(110, 30), opacity(20, 20); road != 255 || beside != 0 || easy < 190 {
			t.Errorf("the opacity is %d on the road, %d beside it and %d on easy ground", road, beside, easy)
		}
		if strip, outside := opacity(98, 30), opacity(102, 30); strip == 0 || outside != 0 {
			t.Errorf("the opacity is %d within the clearance and %d outside the area", strip, outside)
		}
	}
}

func TestReliefLiesTheRightWayUp(t *testing.T) {
	// The ground rises to the north, faster than to the east, and rows run from the south.
	e := &mission.Elevation{StepX: 1, StepY: 2, Columns: 1001, Rows: 501}
	for i := range e.Columns * e.Rows {
		e.Heights = append(e.Heights, float32(i/e.Columns*2)+float32(i%e.Columns)/4)
	}
	f := newFrame(&mission.Mission{Sites: []mission.Site{{X: 300, Y: 200}, {X: 700, Y: 600}}}, nil)
	g := heights(e, f, contourCells)
	if g.columns > contourCells || g.rows > contourCells || g.rows < 50 {
		t.Fatalf("%d by %d cells", g.columns, g.rows)
	}
	for i, height := range g.values {
		if at := f.onPlane(g.place(i%g.columns, i/g.columns)); math.Abs(height-at.Y-at.X/4) > 1e-3 {
			t.Fatalf("the height at %v is %g", at, height)
		}
	}
	e.Origin.X = 1e6
	if r := newRelief(e, f); r != nil {
		t.Errorf("ground out of sight gives %v", r)
	}
}

func TestTheSideColumnFitsTheSheetInAWiderFont(t *testing.T) {
	const wider = 1.15 // DejaVu Sans against Liberation Sans
	long := strings.Repeat("a long text ", 20)
	m := &Map{Basemap: &Basemap{keys: []Key{{Text: long}}}}
	for _, n := range m.sideColumn(Caption{long, long, []string{long, strings.Repeat("m", 80)}, long}).nodes {
		if l, ok := n.(label); ok && l.at.X+wider*l.width() > columnWidth+sheetMargin {
			t.Errorf("%q runs off the sheet", l.text)
		}
	}
}
