package sweep

import (
	"context"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

// Wanted is a variance to reach: a plain one, or a share of the variance before the plan.
type Wanted struct {
	Value float64
	Share bool
	// TypicalError, unless 0, is what was asked for in place of a variance.
	TypicalError float64
}

// ParseWanted reads "2.5" or "30%".
func ParseWanted(text string) (*Wanted, error) {
	digits, share := strings.CutSuffix(strings.TrimSpace(text), "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !(value >= 0) || math.IsInf(value, 1) {
		return nil, fault.New("", "cannot read %.60q as a variance", text).
			WithHint("give one such as 2.5, or the share of the variance that may be left, such as 30%%")
	}
	return &Wanted{Value: value, Share: share}, nil
}

func (w *Wanted) variance(prior float64) float64 {
	if w.Share {
		return w.Value / 100 * prior
	}
	return w.Value
}

// Least is the least budget at which a plan was found that reaches the wanted variance.
type Least struct {
	WantedVariance float64 `json:"wanted_variance"`
	// WantedError is set when a typical error was asked for, and not a variance.
	WantedError float64 `json:"wanted_typical_error,omitempty"`
	// Status is optimal when the budget is proven least, and feasible when it is only the least found.
	// It is infeasible when no budget can do, and unknown when none was found.
	Status plan.Status `json:"status"`
	// Value is the budget. Any budget of at most TooLittle is proven not to do.
	Value     *float64   `json:"value,omitempty"`
	TooLittle float64    `json:"too_little"`
	Plan      *plan.Plan `json:"plan,omitempty"`
}

const (
	// resolution is the share of a budget to which it is proven least. It is well above the limits' slack.
	resolution = 1e-6
	// Bisection gives way to trying just below the best budget when the bracket is this narrow.
	narrow        = 0.02
	mostDoublings = 12
	mostTrials    = 100
)

// bracket is what the trials say of the least budget.
type bracket struct {
	// enough is the least budget that a plan found needs; +Inf without such a plan.
	enough float64
	// failed is the most budget below enough at which a search fell short, and tooLittle the most at which
	// every plan is proven to. Both are negative without any.
	failed, tooLittle float64
}

func (s *sweeper) bracket(wanted float64) bracket {
	b := bracket{math.Inf(1), -1, -1}
	for _, t := range s.trials {
		if t.Solution != nil && problem.Within(t.Variance, wanted) {
			b.enough = min(b.enough, s.axis.needed(s.problem, t.Solution))
		}
	}
	for _, t := range s.trials {
		if t.value < b.enough || math.IsInf(b.enough, 1) {
			b.failed = max(b.failed, t.value)
			if !problem.Within(t.Bound, wanted) {
				b.tooLittle = max(b.tooLittle, t.value)
			}
		}
	}
	return b
}

// least doubles the budget until a plan reaches the variance, and then bisects. Each plan found lowers
// the budget to what that plan needs, and a search just below that can prove it least.
func (s *sweeper) least(ctx context.Context, wanted float64) (*Least, error) {
	settled := func(now solve.Result) bool {
		return now.Solution != nil && problem.Within(now.Variance, wanted) || !problem.Within(now.Bound, wanted)
	}
	b, doublings := s.bracket(wanted), 0
	for trials := 0; trials < mostTrials && !s.over(ctx); trials++ {
		var value float64
		justBelow := b.enough * (1 - resolution)
		switch {
		case b.failed >= justBelow || b.enough == 0:
			return s.verdict(wanted, b), nil
		case math.IsInf(b.enough, 1):
			value = max(2*b.failed, s.axis.own())
			if doublings++; value == 0 || doublings > mostDoublings || s.idle(b.failed) {
				value = math.Inf(1)
			}
		case b.enough-b.failed > narrow*b.enough && b.failed >= 0:
			value = (b.failed + b.enough) / 2
		case b.failed < 0:
			value = b.enough / 2
		default:
			value = justBelow
		}
		if err := s.try(ctx, value, max(3, 8-trials), settled); err != nil {
			return nil, err
		}
		b = s.bracket(wanted)
	}
	return s.verdict(wanted, b), nil
}

// idle reports whether the best plan at a budget is proven, and leaves most of it unused. Something else then binds.
func (s *sweeper) idle(budget float64) bool {
	known := s.known(budget)
	return known.Proven && s.axis.needed(s.problem, known.Solution) < budget/4
}

func (s *sweeper) over(ctx context.Context) bool {
	deadline := s.options.Search.Deadline
	return ctx.Err() != nil || !deadline.IsZero() && time.Now().After(deadline)
}

func (s *sweeper) verdict(wanted float64, b bracket) *Least {
	least := &Least{WantedVariance: wanted, Status: Unknown}
	if math.IsInf(b.tooLittle, 1) {
		least.Status = plan.Infeasible
		return least
	}
	least.TooLittle = s.axis.datum(max(0, b.tooLittle))
	if math.IsInf(b.enough, 1) {
		return least
	}
	point := s.point(b.enough)
	least.Status, least.Value, least.Plan = plan.Feasible, &point.Value, point.Plan
	if b.enough == 0 || b.tooLittle >= b.enough*(1-resolution) {
		least.Status = plan.Optimal
	}
	return least
}
