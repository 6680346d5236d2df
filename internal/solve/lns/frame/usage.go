package frame

import "github.com/lipp-planner/lipp/internal/problem"

// Usage is an amount of each thing that a robot has a limit on.
type Usage struct{ Energy, Distance, Time, Load float64 }

// Limits returns a robot's limits, with a little less than the evaluator's slack, since sums are rounded differently here.
func Limits(robot *problem.Robot) Usage {
	return Usage{robot.Energy, robot.Distance, robot.Time, robot.Payload}.Times(1 + 0.9*problem.Slack)
}

// Times returns u scaled by a factor.
func (u Usage) Times(factor float64) Usage { return Usage{}.Plus(factor, u) }

// Plus returns u + times × v.
func (u Usage) Plus(times float64, v Usage) Usage {
	return Usage{u.Energy + times*v.Energy, u.Distance + times*v.Distance, u.Time + times*v.Time, u.Load + times*v.Load}
}

// Dot returns the sum of the products of u and v.
func (u Usage) Dot(v Usage) float64 {
	return u.Energy*v.Energy + u.Distance*v.Distance + u.Time*v.Time + u.Load*v.Load
}

// Within reports whether u keeps all the limits.
func (u Usage) Within(limit Usage) bool {
	return u.Energy <= limit.Energy && u.Distance <= limit.Distance && u.Time <= limit.Time && u.Load <= limit.Load
}

// Each applies a function to each amount of u, with the same one of v.
func (u Usage) Each(v Usage, f func(a, b float64) float64) Usage {
	return Usage{f(u.Energy, v.Energy), f(u.Distance, v.Distance), f(u.Time, v.Time), f(u.Load, v.Load)}
}

// Sum adds the amounts up.
func (u Usage) Sum() float64 { return u.Energy + u.Distance + u.Time + u.Load }

// Excess returns the sum of the shares of u that lie over the limits; 0 if none does.
func (u Usage) Excess(limit Usage) float64 {
	if u.Within(limit) {
		return 0
	}
	return 1e-9 + u.Each(limit, func(used, limit float64) float64 { return max(used-limit, 0) / (used + 1e-300) }).Sum()
}
