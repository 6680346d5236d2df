package replan

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// pile is samples that the new plan must still bring in, and that no robot has aboard as its own: those that lie at a site, and
// those that a robot carries for a teammate whose samples weigh otherwise. It joins the team as a robot with neither energy nor
// payload, which can only hand them over where it stands. So the searches need nothing new, and no sample changes its mass.
type pile struct {
	mission.Robot
	// leaves is how the rest of the followed plan would empty it.
	leaves []plan.HandOver
}

// sortSamples gives each lot its owner in the remaining mission.
func (r *rest) sortSamples() {
	for _, m := range r.going() {
		m.Aboard = 0
		for i := range m.aboard {
			switch l := &m.aboard[i]; l.mass {
			case m.SampleMass:
				l.owner, m.Aboard = m.Name, m.Aboard+l.samples
			case 0:
				l.owner = ""
			default:
				r.addToPile(l, m.Start, m.UnderWay.Clock, m, m.Name)
			}
		}
	}
	for i := range r.lying {
		if l := &r.lying[i]; l.mass > 0 {
			r.addToPile(l, l.site, max(0, l.since-r.earliest), r.member(l.giver), "")
		} else {
			l.owner = ""
			r.warn("the new plan does not fetch %s without mass from %s", format.Count(l.samples, "sample"), l.site)
		}
	}
	for _, p := range r.piles {
		if samples := format.Count(p.Aboard, "sample"); p.UnderWay.Carrier == "" {
			r.warn("%s left at %s must still be fetched; the remaining mission calls that %q", samples, p.Start, p.Name)
		} else {
			r.warn("%s carries %s for a teammate; the remaining mission calls that %q", p.UnderWay.Carrier, samples, p.Name)
		}
	}
}

// addToPile puts a lot on the pile that is like it in every way. A new pile stands on the ground as the robot that brought it does.
func (r *rest) addToPile(l *lot, site string, clock float64, bringer *member, carrier string) {
	i := slices.IndexFunc(r.piles, func(p *pile) bool {
		return p.Start == site && p.SampleMass == l.mass && p.UnderWay.Clock == clock && p.UnderWay.Carrier == carrier
	})
	if i < 0 {
		name := "pile at " + site
		if carrier != "" {
			name = "load of " + carrier
		}
		for slices.ContainsFunc(r.piles, func(p *pile) bool { return p.Name == name }) || r.member(name) != nil && !r.member(name).pile {
			name += "+"
		}
		i, r.piles = len(r.piles), append(r.piles, &pile{Robot: mission.Robot{
			Name: name, Start: site, End: site, Mass: 1, SampleMass: l.mass, MaxPayload: new(0.0),
			Vehicle: bringer.Vehicle, Speed: bringer.Speed, Clearance: bringer.Clearance,
			Alpha: bringer.Alpha, MaxSlope: bringer.MaxSlope, RollingResistance: bringer.RollingResistance,
			UnderWay: &mission.UnderWay{Pile: true, Carrier: carrier, Clock: clock},
		}})
	}
	r.piles[i].Aboard += l.samples
	l.pile, l.owner = r.piles[i], r.piles[i].Name
}

// dissolveEarlierPiles turns what is still on an earlier replan's piles back into lots, on the ground or aboard their carrier.
func (r *rest) dissolveEarlierPiles() {
	for _, m := range r.team {
		if !m.pile {
			continue
		}
		for _, l := range m.aboard {
			l.site, l.giver, l.since = m.Start, m.Name, m.began
			r.lying = append(r.lying, l)
		}
		m.aboard = nil
		own := func(l *lot) bool { return l.giver == m.Name }
		if m.reported.Out {
			take(&r.lying, count(r.lying, own), own)
		} else if u := m.UnderWay; u != nil && u.Carrier != "" && r.member(u.Carrier).done == 0 {
			carrier := r.member(u.Carrier)
			carrier.aboard = append(carrier.aboard, take(&r.lying, count(r.lying, own), own)...)
		}
	}
}
