package mission

import (
	"fmt"
	"math"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var edgeShape = shape{[]string{"from", "to", "cost"}, 2, "{from: base, to: a, cost: 0.5}"}

// buildEdges reads a list or a file. Edges share the sites' strings and one block of costs,
// so that a million of them take two allocations.
func (r *reader) buildEdges(v node) {
	if !v.Given() {
		return
	}
	m, index := r.m, r.m.siteIndex()
	if v.Scalar() {
		r.edgeFile(v, index)
		return
	}
	id := func(v node) string {
		if site, known := index[string(v.Bytes())]; known {
			return m.Sites[site].ID
		}
		return v.text()
	}
	m.Edges = make([]Edge, v.length("edges", maxEdges))
	costs := make([]float64, len(m.Edges))
	for i, item := range v.Items() {
		edge := node{item}
		edge.expect(&edgeShape)
		m.Edges[i] = Edge{From: id(edge.Get("from")), To: id(edge.Get("to"))}
		if cost := edge.Get("cost"); cost.Given() {
			costs[i] = cost.quantity(units.Length)
			m.Edges[i].Cost = &costs[i]
		}
	}
}

func (r *reader) edgeFile(v node, index map[string]int) {
	m, path := r.m, r.path(v)
	t, err := table.Read(path, table.Options{Expect: edgeShape.keys})
	r.checkRead(v, err, path)
	r.warnAll(t.Warnings...)
	from, to, costColumn := must(t.Column("from")), must(t.Column("to")), t.Find("cost")
	if len(t.Rows) == 0 {
		refuse(v.Fault("%s has no rows", path).WithHint("list the edges, or leave the key out to join every pair of sites"))
	}
	id := func(row, column int) string {
		site, known := index[t.Rows[row].Cells[column]]
		if !known {
			checkCell(t, row, column, m.unknownSite(t.Rows[row].Cells[column]))
		}
		return m.Sites[site].ID
	}
	m.Edges = make([]Edge, len(t.Rows))
	costs, uncosted := make([]float64, len(m.Edges)), len(m.Edges)
	for row := range m.Edges {
		if m.Edges[row] = (Edge{From: id(row, from), To: id(row, to)}); costColumn < 0 {
			continue
		}
		if costs[row] = must(t.Number(row, costColumn)); costs[row] < 0 {
			checkCell(t, row, costColumn, negative(fmt.Sprintf("%g", costs[row])))
		} else if !math.IsNaN(costs[row]) {
			m.Edges[row].Cost = &costs[row]
			uncosted--
		}
	}
	if uncosted > 0 && len(t.Header) > 2 {
		r.warn("%s gives no cost for %s, which the geometry therefore prices", path, format.Count(uncosted, "edge"))
	}
}
