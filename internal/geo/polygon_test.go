package geo

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

func rectangle(left, bottom, right, top float64) Polygon {
	return Polygon{Box{Point{left, bottom}, Point{right, top}}.Ring()}
}

func TestRegionHoldsASharedSide(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		a, b := Point{random.Float64(), -random.Float64()}, Point{random.Float64(), 1 + random.Float64()}
		region := NewRegion([]Polygon{{{a, b, {-5, 0}}}, {{b, a, {5, 0}}}})
		if p := a.Towards(b, random.Float64()); !region.Contains(p) {
			t.Fatalf("%v, between %v and %v, is in neither", p, a, b)
		}
	}
}

func TestUnion(t *testing.T) {
	for name, test := range map[string]struct {
		polygons     []Polygon
		parts, rings int
	}{
		"a shared side":            {[]Polygon{rectangle(0, 0, 100, 100), rectangle(100, 0, 200, 100)}, 1, 1},
		"part of a side, rounded":  {[]Polygon{rectangle(0, 0, 100, 100), rectangle(100.01, 20, 200, 60)}, 1, 1},
		"a whole side, rounded":    {[]Polygon{rectangle(0, 0, 100, 100), rectangle(100.01, 0.005, 200, 100)}, 1, 1},
		"sides that overlap a bit": {[]Polygon{rectangle(0, 0, 100, 100), rectangle(100.01, 80, 200, 160)}, 1, 1},
		"a ditch":                  {[]Polygon{rectangle(0, 0, 100, 100), rectangle(100.2, 0, 200, 100)}, 2, 1},
		"a ring road":              {Buffer([][]Point{{{0, 0}, {90, 10}, {40, 70}, {0, 0}}}, 2), 1, 2},
	} {
		union, err := Union(test.polygons)
		if err != nil || len(union) != test.parts || len(union[0]) != test.rings {
			t.Errorf("%s: got %v, %v", name, union, err)
		}
	}
	if _, err := Union([]Polygon{{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}}); err == nil {
		t.Error("a ring that crosses itself has a union")
	}
}

func TestWeldLeavesOtherSides(t *testing.T) {
	tip := []Polygon{rectangle(0, 0, 100, 100), {{{100.01, 50}, {200, 0}, {200, 100}}}}
	if got := Weld(tip, 0.02); !reflect.DeepEqual(got, tip) {
		t.Errorf("got %v", got)
	}
}

func TestArcKeepsItsRadius(t *testing.T) {
	for turn := 0.01; turn <= math.Pi; turn += 0.13 {
		line := Arc(Point{}, Point{2, 0}, Point{2 * math.Cos(turn), 2 * math.Sin(turn)})
		for i, p := range line[1:] {
			if least := (Segment{line[i], p}).Distance(Point{}); math.Abs(least-2) > 1e-12 || p.Length() > 2*(1+ArcExcess)+1e-12 {
				t.Fatalf("a turn of %v passes at %v, and reaches %v", turn, least, p.Length())
			}
		}
	}
}
