package problem

import "github.com/lipp-planner/lipp/internal/base/fault"

// RequireOneCarrier refuses all but the paper's case: one robot that carries every sample to its end.
// what names the method or command in the message.
func (p *Problem) RequireOneCarrier(what string) error {
	const hint = "lipp plan with --method auto serves teams, trips, unloading and hand-overs"
	switch {
	case len(p.Robots) > 1 && p.Robots[len(p.Robots)-1].Vehicle == 0 && p.Robots[0].Trip > 0:
		return fault.New("", "%s cannot serve a robot with several trips", what).WithHint(hint)
	case len(p.Robots) != 1:
		return fault.New("", "%s serves one robot, and this mission has %d", what, len(p.Robots)).WithHint(hint)
	case !p.Carrying():
		return fault.New("", "%s cannot serve a mission with unloading or hand-overs", what).WithHint(hint)
	}
	return nil
}
