package mission

import (
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// stops turns the starts, ends and unloading places that are given by coordinates into sites without sampling.
type stops struct {
	layers map[document.Value]*layer
	// ids holds the site made for each place, so that robots which start together share one.
	ids map[geo.Point]string
}

func (r *reader) readStops(root document.Value) {
	r.stops = stops{map[document.Value]*layer{}, map[geo.Point]string{}}
	read := func(v document.Value) {
		if v.Given() && !v.Scalar() && r.object(v, &placeShape) {
			point, degrees := r.place(v)
			r.stops.layers[v] = r.newLayer(layer{at: v, degrees: degrees, points: []geo.Point{point}})
		}
	}
	if robots := root.Get("robots"); robots.Given() && r.list(robots, "robots", maxRobots) > 0 {
		for _, robot := range robots.Items() {
			vehicle := robot.Get("vehicle").Text()
			r.onGround = r.onGround || vehicle != "boat" && vehicle != "copter"
			read(robot.Get("start"))
			read(robot.Get("end"))
		}
	}
	if unload := root.Get("unload"); unload.Given() && r.list(unload, "unloading sites", maxUnloading) > 0 {
		for _, place := range unload.Items() {
			read(place)
		}
	}
}

// stop returns the id of the site that v names or places. A new site is called by its role.
func (r *reader) stop(v document.Value, role string) string {
	l := r.stops.layers[v]
	if l == nil {
		return r.text(v)
	}
	point := l.points[0]
	if r.stops.ids[point] == "" {
		id := r.freeID(role)
		r.stops.ids[point] = id
		r.m.Sites = append(r.m.Sites, Site{ID: id, X: point.X, Y: point.Y, Z: math.NaN(), NoSampling: true})
		if obstacle := r.obstacle(point); obstacle == noHeight && r.onGround {
			r.fail(v, "this place lies %s", obstacle).hint("move it onto the map, and check that its coordinates are not swapped")
		} else if obstacle != "" && obstacle != noHeight {
			r.warn("%s lies %s", v.Path(), obstacle)
		}
	}
	return r.stops.ids[point]
}

// freeID returns the role, with a number if a site has that id already.
func (r *reader) freeID(role string) string {
	used := map[string]bool{}
	for _, site := range r.m.Sites {
		if strings.HasPrefix(site.ID, role) {
			used[site.ID] = true
		}
	}
	id := role
	for n := 2; used[id]; n++ {
		id = role + strconv.Itoa(n)
	}
	return id
}

// markSites applies the keys unload and taken, which serve sites from files and grids.
func (r *reader) markSites(unload, taken document.Value) {
	if !unload.Given() && !taken.Given() {
		return
	}
	var unloading []string
	for _, place := range unload.Items() {
		unloading = append(unloading, r.stop(place, "unload"))
	}
	index := make(map[string]int, len(r.m.Sites))
	for i, site := range r.m.Sites {
		index[site.ID] = i
	}
	find := func(at document.Value, id string) *Site {
		if i, known := index[id]; known {
			return &r.m.Sites[i]
		} else if r.err == nil {
			r.fail(at, "unknown site %.60q", id).hint("%s", siteHint(id, r.m.Sites))
		}
		return &Site{}
	}
	for i, place := range unload.Items() {
		find(place, unloading[i]).Unload = true
	}
	if taken.Given() && taken.Kind() != document.Object {
		r.fail(taken, "expected sites and their samples, found %s", taken.Describe()).hint("write, say, taken: {a: 2, b: 1}")
	}
	for id, count := range taken.Members() {
		site := find(id, id.Text())
		if site.Taken != 0 {
			r.fail(id, "the samples taken at %q are given twice", site.ID).hint("give their sum once")
		}
		if site.Taken = r.whole(count, 0); site.Taken < 0 {
			r.fail(count, "must not be negative, but is %d", site.Taken).hint("give 0 or more")
		}
	}
}
