package mission

import (
	"maps"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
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

func (r *reader) underWay(v document.Value) *UnderWay {
	if !v.Given() || !r.object(v, &underWayShape) {
		return nil
	}
	u := &UnderWay{
		Home: r.text(v.Get("home")), Clock: r.quantity(v.Get("clock"), units.Time),
		Pile: r.flag(v.Get("pile"), false), Carrier: r.text(v.Get("carrier")),
	}
	if whole := v.Get("whole"); whole.Given() && r.object(whole, &budgetsShape) {
		u.Whole = &Budgets{
			r.number(whole.Get("energy"), 0), r.number(whole.Get("reserve"), 0),
			r.optional(whole.Get("distance"), units.Length), r.optional(whole.Get("time"), units.Time),
		}
	}
	if loads := v.Get("loads"); loads.Given() && r.object(loads, &loadsShape) {
		u.Loads = &PricedLoads{r.quantity(loads.Get("first"), units.Mass), r.quantity(loads.Get("most"), units.Mass)}
	}
	if sampled := v.Get("sampled"); sampled.Given() && sampled.Kind() != document.Object {
		r.fail(sampled, "expected sites and their samples, found %s", sampled.Describe()).hint("write, say, sampled: {a: 2}")
	} else if sampled.Given() {
		u.Sampled = map[string]int{}
		for id, count := range sampled.Members() {
			u.Sampled[id.Text()] = r.whole(count, 0)
		}
	}
	return u
}

func (v *validator) checkUnderWay(m *Mission, robot *Robot) {
	u := robot.UnderWay
	if u == nil {
		return
	}
	if u.Home != "" {
		v.site("under_way.home", u.Home)
	}
	v.notNegative("under_way.clock", u.Clock)
	if u.Whole != nil {
		v.notNegative("under_way.whole.reserve", u.Whole.Reserve)
		v.notNegative("under_way.whole.energy", u.Whole.Energy-u.Whole.Reserve)
		v.optional("under_way.whole.distance", u.Whole.Distance)
		v.optional("under_way.whole.time", u.Whole.Time)
	} else if robot.Trips > 1 {
		v.fail("under_way", "the later trips have no budgets").hint("add whole: %s", budgetsShape.example)
	}
	if u.Loads != nil {
		v.notNegative("under_way.loads.first", u.Loads.First)
		v.notNegative("under_way.loads.most", u.Loads.Most)
	}
	for _, id := range slices.Sorted(maps.Keys(u.Sampled)) {
		v.site("under_way.sampled", id)
		v.within("under_way.sampled", u.Sampled[id], 0, maxAboard)
	}
	if u.Carrier != "" && !slices.ContainsFunc(m.Robots, func(r Robot) bool { return r.Name == u.Carrier }) {
		v.fail("under_way.carrier", "unknown robot %.60q", u.Carrier).hint("leave the key out if the samples lie on the ground")
	}
}

func (w *writer) underWay(u *UnderWay) {
	if u == nil {
		return
	}
	w.key("under_way").open("{").unlessEmpty("home", u.Home).unlessZero("clock", u.Clock)
	if whole := u.Whole; whole != nil {
		w.key("whole").open("{").key("energy").number(whole.Energy).unlessZero("reserve", whole.Reserve)
		w.optional("distance", whole.Distance).optional("time", whole.Time).close("}")
	}
	if u.Sampled != nil {
		w.key("sampled").open("{")
		for _, id := range slices.Sorted(maps.Keys(u.Sampled)) {
			w.text(id).comma = false
			w.open(": ").number(float64(u.Sampled[id]))
		}
		w.close("}")
	}
	if u.Loads != nil {
		w.key("loads").open("{").key("first").number(u.Loads.First).key("most").number(u.Loads.Most).close("}")
	}
	if u.Pile {
		w.key("pile").raw("true")
	}
	w.unlessEmpty("carrier", u.Carrier).close("}")
}
