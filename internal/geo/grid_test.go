package geo

import (
	"math"
	"math/rand/v2"
	"testing"
)

// bent is a raster of 30 m cells that lies turned on the plane, and curved as one in degrees does.
func bent(p Point) Point {
	return Point{(0.8*p.X+0.6*p.Y+p.X*p.Y/6e6)/30 + 3, (0.6*p.X-0.8*p.Y+p.X*p.X/9e6)/30 + 90}
}

func bentGrid(t *testing.T) (g *Grid, first Point) {
	t.Helper()
	g, column, row, err := NewWarped(Box{Max: Point{3000, 2000}}, 100, 500, func(points []Point) error {
		for i, p := range points {
			points[i] = bent(p)
		}
		return nil
	})
	if g == nil || err != nil {
		t.Fatal(g, err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range g.Columns * g.Rows {
		if g.Values = append(g.Values, 20*random.Float32()); random.IntN(200) == 0 {
			g.Values[len(g.Values)-1] = float32(math.NaN())
		}
	}
	return g, Point{float64(column), float64(row)}
}

func TestWarpFindsTheCells(t *testing.T) {
	g, first := bentGrid(t)
	random := rand.New(rand.NewPCG(1, 3))
	for range 1000 {
		p := Point{3000 * random.Float64(), 2000 * random.Float64()}
		if cell := g.Locate(p); cell.Plus(first).Distance(bent(p)) > warpAim || g.Place(cell).Distance(p) > 1e-9 || g.Covers(p) != (bent(p).X < 99.5) {
			t.Fatalf("%v is at %v, and back at %v", p, cell, g.Place(cell))
		}
	}
}

func TestWarpRefusesAPole(t *testing.T) {
	g, _, _, err := NewWarped(Box{Point{-9, -9}, Point{10, 10}}, 360, 90, func(points []Point) error {
		for i, p := range points {
			points[i] = Point{180 + math.Atan2(p.Y, p.X)*180/math.Pi, p.Length()}
		}
		return nil
	})
	if g != nil || err != nil {
		t.Errorf("got %v, %v", g, err)
	}
}

func TestProfileStaysWithinTolerance(t *testing.T) {
	g, _ := bentGrid(t)
	random, known, unknown := rand.New(rand.NewPCG(1, 4)), 0, 0
	for range 200 {
		place := func() Point { return Point{3400*random.Float64() - 200, 2400*random.Float64() - 200} }
		s := Segment{place(), place()}
		stations := g.Profile(s, 0.05)
		if stations[0].Share != 0 || stations[len(stations)-1].Share != 1 {
			t.Fatalf("the ends of %v are missing", s)
		}
		for i, to := range stations[1:] {
			from, part := stations[i], random.Float64()
			want, got := g.Bilinear(s.At(from.Share+part*(to.Share-from.Share))), from.Value+part*(to.Value-from.Value)
			if math.IsNaN(got) {
				unknown++
			} else if known++; !(math.Abs(got-want) <= 0.055) || to.Share < from.Share {
				t.Fatalf("between %v and %v the profile has %v, and the grid %v", from, to, got, want)
			}
		}
	}
	if known < 1000 || unknown < 100 {
		t.Errorf("%d stretches are known and %d are not", known, unknown)
	}
}
