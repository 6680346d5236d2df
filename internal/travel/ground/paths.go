package ground

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// path is a refined line between two terminals.
type path struct {
	to int32
	span
	points []geo.Point
}

// paths joins terminals: the sites' entries, then any hubs.
type paths struct {
	*roadmap
	// terminals holds each terminal's node, and terminalAt each node's terminal or -1.
	terminals, terminalAt []int32
	components            []int32
	effort                effort
	// from holds the paths that leave each terminal, in the order of their to.
	from [][]path
}

func newPaths(r *roadmap, sites int, effort effort) *paths {
	p := &paths{roadmap: r, terminalAt: slices.Repeat([]int32{-1}, len(r.points)), components: r.components(), effort: effort}
	for site := range int32(sites) {
		p.addTerminal(r.firstSite + site)
	}
	return p
}

func (p *paths) addTerminal(node int32) {
	p.terminalAt[node] = int32(len(p.terminals))
	p.terminals, p.from = append(p.terminals, node), append(p.from, nil)
}

func (p *paths) joined(from, to int) bool {
	return p.components[p.terminals[from]] == p.components[p.terminals[to]]
}

func (p *paths) newPath(to int32, way []geo.Point) path {
	points := p.refine(way, p.spacing(), p.effort)
	return path{to, p.along(points), points}
}

func (p *paths) find(from, to int32) *path {
	if i, found := slices.BinarySearchFunc(p.from[from], to, func(a path, to int32) int { return cmp.Compare(a.to, to) }); found {
		return &p.from[from][i]
	}
	return nil
}

// add files more paths for each terminal. It keeps the cheapest to each other terminal.
func (p *paths) add(more [][]path) {
	for from := range p.from {
		all := slices.Concat(p.from[from], more[from])
		slices.SortStableFunc(all, func(a, b path) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.there, b.there)) })
		p.from[from] = slices.CompactFunc(all, func(a, b path) bool { return a.to == b.to })
	}
}

// connect makes paths from each terminal to the nearest count(from) of those that wants accepts, or to all that it can reach.
func (p *paths) connect(ctx context.Context, count func(from int) int, wants func(from int, to int32) bool) error {
	sizes := map[int32]int{}
	for _, node := range p.terminals {
		sizes[p.components[node]]++
	}
	found := make([][]path, len(p.terminals))
	err := parallel.ForWith(ctx, len(p.terminals), func() func(int) {
		s := p.newSearcher()
		return func(from int) {
			missing := min(count(from), sizes[p.components[p.terminals[from]]]-1)
			s.explore(p.terminals[from:from+1], func(node int32) bool {
				if to := p.terminalAt[node]; to >= 0 && int(to) != from && wants(from, to) {
					found[from] = append(found[from], p.newPath(to, s.wayTo(node)))
					missing--
				}
				return missing > 0 && (node%1024 != 0 || ctx.Err() == nil)
			})
		}
	})
	p.add(found)
	return err
}

// joinNeighbours gives each node to its nearest terminal, and makes a path wherever two terminals' regions touch.
// So terminals that arcs join are joined by paths too, however they cluster.
func (p *paths) joinNeighbours(ctx context.Context) error {
	s, owners := p.newSearcher(), slices.Clone(p.terminalAt)
	s.explore(p.terminals, func(node int32) bool {
		if owners[node] < 0 {
			owners[node] = owners[s.labels[node].previous]
		}
		return true
	})
	type border struct {
		near, far int32
		weight    float32
	}
	borders := make([]map[int32]border, len(p.terminals))
	for _, node := range s.touched {
		for _, arc := range p.arcsOf(node) {
			from, to := owners[node], owners[arc.to]
			if from >= to || p.find(from, to) != nil {
				continue
			}
			if borders[from] == nil {
				borders[from] = map[int32]border{}
			}
			weight := s.labels[node].weight + arc.weight + s.labels[arc.to].weight
			if best, seen := borders[from][to]; !seen || weight < best.weight {
				borders[from][to] = border{node, arc.to, weight}
			}
		}
	}
	found := make([][]path, len(p.terminals))
	err := parallel.For(ctx, len(p.terminals), func(from int) {
		for _, to := range slices.Sorted(maps.Keys(borders[from])) {
			b := borders[from][to]
			found[from] = append(found[from], p.newPath(to, append(s.wayTo(b.near), s.wayBack(b.far)...)))
		}
	})
	p.add(found)
	return err
}

// addReturns lets every path be driven back, where that is the only or the cheaper way back.
func (p *paths) addReturns() {
	returns := make([][]path, len(p.terminals))
	for from, out := range p.from {
		for _, there := range out {
			if back := p.find(there.to, int32(from)); back == nil || there.back < back.there {
				points := slices.Clone(there.points)
				slices.Reverse(points)
				returns[there.to] = append(returns[there.to], path{int32(from), there.reversed(), points})
			}
		}
	}
	p.add(returns)
}

// addHubs puts a terminal on the node that most ways between sites pass, in each square of a coarse grid.
// A chain of paths can then keep to the valleys and passes, rather than call at sites on the hills.
func (p *paths) addHubs(ctx context.Context) error {
	sites := len(p.terminals)
	// A probe's traffic counts, for each node, the sites whose ways from the probe pass it.
	traffics := make([][]int32, min(p.effort.probes, sites))
	err := parallel.ForWith(ctx, len(traffics), func() func(int) {
		s := p.newSearcher()
		return func(probe int) {
			var order []int32
			s.explore(p.terminals[probe*sites/len(traffics):][:1], func(node int32) bool {
				order = append(order, node)
				return true
			})
			traffic := make([]int32, len(p.points))
			for _, node := range slices.Backward(order[1:]) {
				if p.terminalAt[node] >= 0 {
					traffic[node]++
				}
				traffic[s.labels[node].previous] += traffic[node]
			}
			traffics[probe] = traffic
		}
	})
	if err != nil {
		return err
	}
	side := max(4*p.block, int(math.Sqrt(float64(p.wide*p.high/min(3*sites, p.effort.hubs)))))
	across := p.wide/side + 1
	busiest, hubs := make([]float64, across*(p.high/side+1)), map[int]int32{}
	for node := range p.firstCorner {
		// Square roots favour a node that many probes use over one beside a single probe, which carries all of its traffic.
		use := 0.0
		for _, traffic := range traffics {
			use += math.Sqrt(float64(traffic[node]))
		}
		at := p.tileAt(p.points[node])
		if square := at.Y/side*across + at.X/side; use > busiest[square] {
			busiest[square], hubs[square] = use, node
		}
	}
	for _, square := range slices.Sorted(maps.Keys(hubs)) {
		p.addTerminal(hubs[square])
	}
	return nil
}

// graph returns the paths as legs between terminals.
func (p *paths) graph() *travel.Graph {
	arcs := make([][]travel.Arc, len(p.from))
	for from, out := range p.from {
		for _, path := range out {
			arcs[from] = append(arcs[from], travel.Arc{To: int(path.to), Leg: travel.Leg{Cost: path.there, Length: path.length}})
		}
	}
	return travel.NewGraph(arcs)
}

// chainsFrom returns the cheapest chain of paths from a terminal to each other.
// A longer chain must win by more than rounding, since it has more bends.
func chainsFrom(paths *travel.Graph, from int) *travel.Fan { return travel.NewFan(paths, from, 1-1e-9) }

// follow returns the points along the paths that lead from a terminal through others.
func (p *paths) follow(from int, chain []int) []geo.Point {
	points := []geo.Point{p.points[p.terminals[from]]}
	for _, to := range chain {
		points, from = append(points, p.find(int32(from), int32(to)).points[1:]...), to
	}
	return points
}

// smoothChains refines the cheapest chains from each site to others as lines of their own. A short chain loses
// most by calling at the terminals on its way.
func (p *paths) smoothChains(ctx context.Context, sites int) error {
	found, graph := make([][]path, len(p.terminals)), p.graph()
	err := parallel.For(ctx, sites, func(from int) {
		chains := chainsFrom(graph, from)
		var ends []int
		for to := range sites {
			if chains.Passes(to) {
				ends = append(ends, to)
			}
		}
		slices.SortStableFunc(ends, func(a, b int) int { return cmp.Compare(chains.Ways[a].Cost, chains.Ways[b].Cost) })
		for _, to := range ends[:min(len(ends), p.effort.smoothed)] {
			points := p.refine(p.follow(from, chains.Way(to)), 2*p.spacing(), effort{shifts: 2})
			found[from] = append(found[from], path{int32(to), p.along(points), points})
		}
	})
	p.add(found)
	return err
}
