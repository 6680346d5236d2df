package mission

import (
	"maps"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
)

// UnderWay is what a remaining mission remembers of a robot that has set out. Replanning writes it.
// The robot's own start, load and budgets are then those of the trip under way.
type UnderWay struct {
	// Home is the site where the vehicle was armed, from which its altitudes count. It is empty for one that
	// is still to be armed, at its start.
	Home string
	// Clock is the seconds by which it is further into the mission than the teammate that is least far.
	Clock float64
	// Whole holds the budgets of a whole trip, which its later trips have. It is nil for a pile.
	Whole *Budgets
	// Sampled counts, by site, the samples that go against its own MaxSamplesPerSite.
	Sampled map[string]int
	// Loads is set while the energy left is the first plan's figure, so that the rest is priced as that plan was.
	Loads *PricedLoads
	// Pile marks an entry that is no vehicle, but samples that wait at a site to be fetched.
	// Carrier names the robot that has them aboard there, if they are not on the ground.
	Pile    bool
	Carrier string
}

// Budgets are a robot's limits for one trip, as in [Robot].
type Budgets struct {
	Energy, Reserve float64
	Distance, Time  *float64
}

// PricedLoads are the loads by which load_exponent and flight were priced: that at the trip's start, and the greatest.
type PricedLoads struct{ First, Most float64 }

// IsPile reports whether the entry stands for samples that a replan must still fetch, and not for a vehicle.
func (r *Robot) IsPile() bool {
	if r.UnderWay != nil {
		return r.UnderWay.Pile
	}
	// Remaining missions from before under_way mark a pile by its name alone.
	return strings.HasPrefix(r.Name, "pile at ") && r.EnergyBudget == 0 && r.Aboard > 0
}

var (
	underWayShape = shape{[]string{"home", "clock", "whole", "sampled", "loads", "pile", "carrier"}, 0, "{home: base}"}
	budgetsShape  = shape{[]string{"energy", "reserve", "distance", "time"}, 1, "{energy: 5000, time: 3600}"}
	loadsShape    = shape{[]string{"first", "most"}, 2, "{first: 0, most: 2}"}
)

func readUnderWay(v node) *UnderWay {
	if !v.givenAs(&underWayShape) {
		return nil
	}
	u := &UnderWay{
		Home: v.Get("home").text(), Clock: v.Get("clock").quantity(units.Time),
		Pile: v.Get("pile").flag(), Carrier: v.Get("carrier").text(),
	}
	if whole := v.Get("whole"); whole.givenAs(&budgetsShape) {
		u.Whole = &Budgets{
			whole.Get("energy").number(), whole.Get("reserve").number(),
			whole.Get("distance").optional(units.Length), whole.Get("time").optional(units.Time),
		}
	}
	if loads := v.Get("loads"); loads.givenAs(&loadsShape) {
		u.Loads = &PricedLoads{loads.Get("first").quantity(units.Mass), loads.Get("most").quantity(units.Mass)}
	}
	if v.has("sampled") {
		u.Sampled = map[string]int{}
	}
	for id, count := range v.Get("sampled").members("sites and their samples", "sampled: {a: 2}") {
		u.Sampled[id.Text()] = node{count}.whole()
	}
	return u
}

func (m *Mission) checkUnderWay(robot *Robot, at entry, checkID idCheck) {
	u := robot.UnderWay
	if u == nil {
		return
	}
	if u.Home != "" {
		checkID(at, "under_way.home", u.Home)
	}
	at.notNegative("under_way.clock", u.Clock)
	if u.Whole != nil {
		at.notNegative("under_way.whole.reserve", u.Whole.Reserve)
		at.notNegative("under_way.whole.energy", u.Whole.Energy-u.Whole.Reserve)
		at.optional("under_way.whole.distance", u.Whole.Distance)
		at.optional("under_way.whole.time", u.Whole.Time)
	} else if robot.Trips > 1 {
		refuse(at.fault("under_way", "the later trips have no budgets").WithHint("add whole: %s", budgetsShape.example))
	}
	if u.Loads != nil {
		at.notNegative("under_way.loads.first", u.Loads.First)
		at.notNegative("under_way.loads.most", u.Loads.Most)
	}
	for _, id := range slices.Sorted(maps.Keys(u.Sampled)) {
		checkID(at, "under_way.sampled", id)
		at.within("under_way.sampled", u.Sampled[id], 0, maxAboard)
	}
	if u.Carrier != "" && !slices.ContainsFunc(m.Robots, func(r Robot) bool { return r.Name == u.Carrier }) {
		refuse(at.fault("under_way.carrier", "unknown robot %.60q", u.Carrier).WithHint("leave the key out if the samples lie on the ground"))
	}
}

func (w *writer) underWay(u *UnderWay) {
	if u == nil {
		return
	}
	w.object("under_way").unlessEmpty("home", u.Home).unlessZero("clock", u.Clock)
	if whole := u.Whole; whole != nil {
		w.object("whole").number("energy", whole.Energy).unlessZero("reserve", whole.Reserve)
		w.optional("distance", whole.Distance).optional("time", whole.Time).end()
	}
	if u.Sampled != nil {
		w.object("sampled")
		for _, id := range slices.Sorted(maps.Keys(u.Sampled)) {
			w.number(id, float64(u.Sampled[id]))
		}
		w.end()
	}
	if u.Loads != nil {
		w.object("loads").number("first", u.Loads.First).number("most", u.Loads.Most).end()
	}
	w.flag("pile", u.Pile).unlessEmpty("carrier", u.Carrier).end()
}
