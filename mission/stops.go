package mission

import (
	"math"
	"strconv"
	"strings"
)

// stops turns the starts, ends and unloading places that are given by coordinates into sites without sampling.
type stops struct {
	layers map[node]*layer
	// ids holds the site made for each place, so that robots which start together share one.
	ids map[Point]string
}

func (r *reader) readStops(root node) {
	r.stops = stops{map[node]*layer{}, map[Point]string{}}
	var all []node
	for _, robot := range root.Get("robots").list("robots", maxRobots) {
		r.onGround = r.onGround || movesOnGround(robot.Get("vehicle").Text())
		all = append(all, robot.Get("start"), robot.Get("end"))
	}
	for _, v := range append(all, root.Get("unload").list("unloading sites", maxUnloading)...) {
		if !v.Scalar() && v.givenAs(&placeShape) {
			point, degrees := v.place()
			r.stops.layers[v] = r.newLayer(layer{at: v, degrees: degrees, points: []Point{point}})
		}
	}
}

// stop returns the id of the site that v names or places. A new site is called by its role.
func (r *reader) stop(v node, role string) string {
	l := r.stops.layers[v]
	if l == nil {
		return v.text()
	}
	point := l.points[0]
	if r.stops.ids[point] == "" {
		id := r.freeID(role)
		r.stops.ids[point] = id
		r.m.Sites = append(r.m.Sites, Site{ID: id, X: point.X, Y: point.Y, Z: math.NaN(), NoSampling: true})
		if obstacle := r.obstacle(point); obstacle == noHeight && r.onGround {
			refuse(v.Fault("this place lies %s", obstacle).WithHint("move it onto the map, and check that its coordinates are not swapped"))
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
