package feature

import (
	"slices"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// naming is the usual names of two coordinate columns that go together.
type naming struct {
	x, y    []string
	degrees bool
}

var (
	lonNames = []string{"lon", "longitude", "long", "lng", "decimallongitude", "londd", "longdd", "longitud", "longitudine", "längengrad", "lengtegraad", "долгота", "経度", "经度"}
	latNames = []string{"lat", "latitude", "decimallatitude", "latdd", "latitud", "latitudine", "breitengrad", "breedtegraad", "широта", "緯度", "纬度"} //nolint:misspell // Italian
	wktNames = []string{"wkt", "geometry", "geom", "thegeom", "wktgeom", "shape"}

	// namings has the likeliest first.
	namings = []naming{
		{lonNames, latNames, true},
		{[]string{"x"}, []string{"y"}, false},
		{[]string{"easting", "eastings", "east", "rechtswert", "ostwert", "este", "leste"}, []string{"northing", "northings", "north", "hochwert", "nordwert", "norte"}, false},
		{[]string{"utmx", "xutm", "utme", "pointx", "xcoord", "coordx", "coordsx1"}, []string{"utmy", "yutm", "utmn", "pointy", "ycoord", "coordy", "coordsx2"}, false},
	}

	// concentration finds the units that show a column called Y to hold yttrium.
	concentration = lazy.Regexp(`(?i)pp[mbt]|[mµμun]g ?[/_.]?(k?g|l)|%|pct`)
)

// candidate is a column that may hold a coordinate.
type candidate struct {
	column, naming int
	others         string // the words of its heading besides the name; empty where the name is the whole heading
}

// candidates returns the columns that may hold x, and those that may hold y.
func candidates(t *table.Table) (found [2][]candidate) {
	const most = 50
	for column, heading := range t.Header {
		for n, naming := range namings {
			axis := 0
			others, ok := table.Besides(heading, naming.x)
			if !ok {
				axis = 1
				others, ok = table.Besides(heading, naming.y)
			}
			if !ok {
				continue
			}
			// A form may have room for both kinds of coordinate, and a column of hemispheres has no digits.
			filled := t.Any(column, table.HasDigit)
			if (filled || len(t.Header) <= 3 || len(t.Rows) == 0) && !concentration().MatchString(heading) && len(found[axis]) < most && angleColumnPart(t, column) < 1 {
				found[axis] = append(found[axis], candidate{column, n, others})
			}
			break
		}
	}
	return found
}

// pairing is a choice of two coordinate columns. The lower its rank, the likelier it is.
type pairing struct {
	x, y candidate
	rank []int
}

// pairings returns the possible choices, the likeliest first.
func pairings(t *table.Table, planeFirst bool) []pairing {
	count := func(holds bool) int { return map[bool]int{true: 1}[holds] }
	var all []pairing
	found := candidates(t)
	for _, x := range found[0] {
		for _, y := range found[1] {
			degrees := namings[x.naming].degrees
			if degrees != namings[y.naming].degrees {
				continue
			}
			_, xUnit := table.SplitUnit(t.Header[x.column])
			_, yUnit := table.SplitUnit(t.Header[y.column])
			unlike, apart := x.naming != y.naming || x.others != y.others, x.column-y.column != 1 && y.column-x.column != 1
			all = append(all, pairing{x, y, []int{ // what speaks against the pair, the weightiest first
				count(!degrees && apart && unlike), count(!degrees && apart), count(unlike), count(x.others != "" || y.others != ""),
				count(degrees == planeFirst), count(!degrees && xUnit != yUnit), count(apart), max(x.naming, y.naming),
				count(x.others == "") * slices.Index(namings[x.naming].x, format.Key(t.Header[x.column])),
			}})
		}
	}
	slices.SortStableFunc(all, func(a, b pairing) int { return slices.Compare(a.rank, b.rank) })
	return all
}

func (l *layer) coordinateColumns() (x, y int, err error) {
	t := l.Attributes
	switch {
	case l.options.X != "" || l.options.Y != "":
		return givenColumns(t, l.options)
	case t.Headless:
		return l.headlessColumns()
	}
	// Degrees say where they are, so they come first unless the system of x and y is known.
	all := pairings(t, l.CRS != nil && !l.CRS.IsGeographic())
	if len(all) == 0 {
		if east := t.Find("e"); east >= 0 && east+1 == t.Find("n") {
			l.warn("the columns %q and %q are taken as x and y", t.Header[east], t.Header[east+1])
			return east, east + 1, nil
		}
	}
	if len(all) == 0 || len(all) > 1 && all[0].x.others != "" && slices.Equal(all[0].rank, all[1].rank) {
		return 0, 0, fault.New(t.File, "cannot tell which columns hold the coordinates").
			WithHint("name them x and y, or lon and lat, or say which they are; the columns are %s", format.List(t.Header))
	}
	best := all[0]
	x, y = best.x.column, best.y.column
	if _, err := t.Column(t.Header[x]); err != nil { // a repeated name
		return 0, 0, err
	}
	if _, err := t.Column(t.Header[y]); err != nil && format.Key(t.Header[y]) != "y" {
		return 0, 0, err
	}
	rival := slices.IndexFunc(all[1:], func(p pairing) bool {
		return namings[p.x.naming].degrees == namings[best.x.naming].degrees && p.x.naming == p.y.naming && p.x.others == p.y.others &&
			(p.x.others == "" || best.x.others != "") && !t.SameCells(p.y.column, y)
	})
	if rival >= 0 || best.x.naming != best.y.naming {
		l.warn("column %d (%q) is taken as x and column %d (%q) as y; if that is wrong, name them with x and y", x+1, t.Header[x], y+1, t.Header[y])
	}
	return x, y, nil
}

func givenColumns(t *table.Table, options Options) (x, y int, err error) {
	if options.X == "" || options.Y == "" {
		return 0, 0, fault.New(t.File, "only one of the two coordinate columns is named").WithHint("name both x and y, or neither")
	}
	if x, err = t.Column(options.X); err != nil {
		return 0, 0, err
	}
	if y, err = t.Column(options.Y); err != nil {
		return 0, 0, err
	}
	if table.IsNamed(t.Header[x], latNames...) && table.IsNamed(t.Header[y], lonNames...) {
		return 0, 0, fault.New(t.File, "x is the column %q and y is %q, which looks swapped", t.Header[x], t.Header[y]).
			WithHint("x is the longitude and y is the latitude")
	}
	return x, y, nil
}

// headlessColumns takes x and y to come first, or after a column of ids.
func (l *layer) headlessColumns() (x, y int, err error) {
	t := l.Attributes
	counts := len(t.Rows) > 2
	for row := range t.Rows {
		counts = counts && t.Cell(row, 0) == strconv.Itoa(row+1)
	}
	if _, err := t.Number(0, 0); len(t.Header) > 2 && (err != nil || counts) {
		t.Header[0], x = "id", 1
	}
	if len(t.Header) < 2 {
		return 0, 0, fault.New(t.File, "there is only one column").WithHint("separate x and y with commas, semicolons, tabs or spaces")
	}
	l.warn("there is no header row, so column %d is taken as x and column %d as y", x+1, x+2)
	return x, x + 1, nil
}

func hasCoordinates(t *table.Table, options Options) bool {
	if len(t.Rows) == 0 || t.Headless {
		return false
	}
	_, _, err := (&layer{Source: Source{Attributes: t}, options: options}).coordinateColumns()
	return err == nil || t.Find(wktNames...) >= 0 || pairColumn(t) >= 0
}
