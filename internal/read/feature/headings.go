package feature

import (
	"slices"
	"strings"
	"unicode"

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
	wordBoundary  = lazy.Regexp(`(\p{Ll})(\p{Lu})|(\p{Lu}{2})(\p{Lu}\p{Ll})`)
)

// words splits a heading such as "GPSLat_dd" into "gps", "lat" and "dd".
func words(heading string) []string {
	spaced := strings.NewReplacer("º", " ").Replace(wordBoundary().ReplaceAllString(heading, "$1$3 $2$4"))
	return strings.FieldsFunc(strings.ToLower(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
}

func isNamed(heading string, names []string) bool {
	_, ok := besides(heading, names)
	return ok
}

// besides reports whether one of names is a heading, less its unit, or a word of it, and returns its other words.
func besides(heading string, names []string) (others string, ok bool) {
	bare, _ := table.SplitUnit(heading)
	if slices.Contains(names, format.Key(bare)) {
		return "", true
	}
	all := words(bare)
	at := slices.IndexFunc(all, func(word string) bool { return slices.Contains(names, word) })
	if at < 0 {
		return "", false
	}
	// "Lat S" goes with "Lon W".
	rest := slices.DeleteFunc(slices.Delete(all, at, at+1), func(word string) bool { return table.Hemisphere(word) != 0 })
	return " " + strings.Join(rest, " ") + strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, bare), true
}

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
			others, ok := besides(heading, naming.x)
			if !ok {
				axis = 1
				others, ok = besides(heading, naming.y)
			}
			if !ok {
				continue
			}
			// A form may have room for both kinds of coordinate, and a column of hemispheres has no digits.
			filled := slices.ContainsFunc(t.Rows, func(row table.Row) bool { return strings.ContainsAny(row.Cells[column], "0123456789") })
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
			all = append(all, pairing{x, y, []int{
				count(!degrees && apart && unlike), count(!degrees && apart), count(unlike), count(x.others != "" || y.others != ""),
				count(degrees == planeFirst), count(!degrees && xUnit != yUnit), count(apart), max(x.naming, y.naming),
				count(x.others == "") * slices.Index(namings[x.naming].x, format.Key(t.Header[x.column])),
			}})
		}
	}
	slices.SortStableFunc(all, func(a, b pairing) int { return slices.Compare(a.rank, b.rank) })
	return all
}

func (l *layer) coordinateColumns(options Options) (x, y int, err error) {
	t := l.Attributes
	switch {
	case options.X != "" || options.Y != "":
		return givenColumns(t, options)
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
			(p.x.others == "" || best.x.others != "") && !sameCells(t, p.y.column, y)
	})
	if rival >= 0 || best.x.naming != best.y.naming {
		l.warn("column %d (%q) is taken as x and column %d (%q) as y; if that is wrong, name them with x and y", x+1, t.Header[x], y+1, t.Header[y])
	}
	return x, y, nil
}

func sameCells(t *table.Table, a, b int) bool {
	return !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[a] != row.Cells[b] })
}
