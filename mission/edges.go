package mission

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var edgeShape = shape{[]string{"from", "to", "cost"}, 2, "{from: base, to: a, cost: 0.5}"}

func (r *reader) edges(v document.Value) {
	if !v.Given() || r.err != nil {
		return
	}
	// Edges share the sites' strings and one block of costs: a million of them then take two allocations.
	ids := make(map[string]string, len(r.m.Sites))
	for _, site := range r.m.Sites {
		ids[site.ID] = site.ID
	}
	if v.Scalar() {
		r.edgeFile(v, ids)
		return
	}
	id := func(v document.Value) string {
		if shared, known := ids[string(v.Bytes())]; known {
			return shared
		}
		return r.text(v)
	}
	count := r.list(v, "edges", maxEdges)
	costs := make([]float64, count)
	r.m.Edges = make([]Edge, count)
	for i, edge := range v.Items() {
		if !r.object(edge, &edgeShape) {
			return
		}
		r.m.Edges[i] = Edge{From: id(edge.Get("from")), To: id(edge.Get("to"))}
		if cost := edge.Get("cost"); cost.Given() {
			costs[i] = r.quantity(cost, units.Length)
			r.m.Edges[i].Cost = &costs[i]
		}
	}
}

func (r *reader) edgeFile(v document.Value, ids map[string]string) {
	path := r.path(v)
	rows, err := table.Read(path, table.Options{Expect: edgeShape.keys})
	if err != nil {
		r.failInFile(v, path, err)
		return
	}
	r.warnAll(rows.Warnings)
	from, noFrom := rows.Column("from")
	to, noTo := rows.Column("to")
	if !r.keep(noFrom) || !r.keep(noTo) {
		return
	}
	if len(rows.Rows) == 0 {
		r.fail(v, "%s has no rows", path).hint("list the edges, or leave the key out to join every pair of sites")
	}
	id := func(row, column int) string {
		shared, known := ids[rows.Rows[row].Cells[column]]
		if name := rows.Rows[row].Cells[column]; !known && r.err == nil {
			r.keep(rows.Fault(row, column, "unknown site %.60q", name).WithHint("%s", siteHint(name, r.m.Sites)))
		}
		return shared
	}
	costColumn, costs := rows.Find("cost"), make([]float64, len(rows.Rows))
	r.m.Edges = make([]Edge, len(rows.Rows))
	uncosted := len(rows.Rows)
	for row := range r.m.Edges {
		if r.m.Edges[row] = (Edge{From: id(row, from), To: id(row, to)}); costColumn < 0 {
			continue
		}
		if costs[row], err = rows.Number(row, costColumn); !r.keep(err) {
			return
		}
		if costs[row] < 0 {
			r.keep(rows.Fault(row, costColumn, "must not be negative, but is %g", costs[row]).WithHint("give 0 or more"))
		} else if !math.IsNaN(costs[row]) {
			r.m.Edges[row].Cost = &costs[row]
			uncosted--
		}
	}
	if uncosted > 0 && len(rows.Header) > 2 {
		r.warn("%s gives no cost for %s, which the geometry therefore prices", path, format.Count(uncosted, "edge"))
	}
}
