package ground

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/geo"
)

// trail is a refined line between two posts.
type trail struct {
	to int32
	span
	points []geo.Point
}

// trails joins posts: the sites' entries, then any hubs.
type trails struct {
	*roadmap
	// posts holds each post's node, and postAt each node's post or -1.
	posts, postAt []int32
	islands       []int32
	effort        effort
	// from holds the trails that leave each post, in the order of their to.
	from [][]trail
}

func newTrails(r *roadmap, sites int, effort effort) *trails {
	t := &trails{roadmap: r, postAt: slices.Repeat([]int32{-1}, len(r.points)), islands: r.islands(), effort: effort}
	for site := range int32(sites) {
		t.addPost(r.firstSite + site)
	}
	return t
}

func (t *trails) addPost(node int32) {
	t.postAt[node] = int32(len(t.posts))
	t.posts, t.from = append(t.posts, node), append(t.from, nil)
}

func (t *trails) joined(from, to int) bool { return t.islands[t.posts[from]] == t.islands[t.posts[to]] }

func (t *trails) newTrail(to int32, way []geo.Point) trail {
	points := t.refine(way, t.spacing(), t.effort)
	return trail{to, t.along(points), points}
}

func (t *trails) find(from, to int32) *trail {
	if i, found := slices.BinarySearchFunc(t.from[from], to, func(t trail, to int32) int { return cmp.Compare(t.to, to) }); found {
		return &t.from[from][i]
	}
	return nil
}

// add files more trails for each post. It keeps the cheapest to each other post.
func (t *trails) add(more [][]trail) {
	for from := range t.from {
		all := slices.Concat(t.from[from], more[from])
		slices.SortStableFunc(all, func(a, b trail) int { return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.there, b.there)) })
		t.from[from] = slices.CompactFunc(all, func(a, b trail) bool { return a.to == b.to })
	}
}

// blaze makes trails from each post to the nearest of the posts that it wants: so many of them, or all that it can reach.
func (t *trails) blaze(ctx context.Context, count func(from int) int, wants func(from int, to int32) bool) error {
	sizes := map[int32]int{}
	for _, node := range t.posts {
		sizes[t.islands[node]]++
	}
	found := make([][]trail, len(t.posts))
	err := parallel.ForWith(ctx, len(t.posts), func() func(int) {
		s := t.newSearcher()
		return func(from int) {
			missing := min(count(from), sizes[t.islands[t.posts[from]]]-1)
			s.explore(t.posts[from:from+1], func(node int32) bool {
				if to := t.postAt[node]; to >= 0 && int(to) != from && wants(from, to) {
					found[from] = append(found[from], t.newTrail(to, s.wayTo(node)))
					missing--
				}
				return missing > 0 && (node%1024 != 0 || ctx.Err() == nil)
			})
		}
	})
	t.add(found)
	return err
}

// joinNeighbours gives each node to its nearest post, and makes a trail wherever two posts' shares touch.
// So posts that roads join are joined by trails too, however they cluster.
func (t *trails) joinNeighbours(ctx context.Context) error {
	s, owners := t.newSearcher(), slices.Clone(t.postAt)
	s.explore(t.posts, func(node int32) bool {
		if owners[node] < 0 {
			owners[node] = owners[s.labels[node].previous]
		}
		return true
	})
	type border struct {
		near, far int32
		weight    float32
	}
	borders := make([]map[int32]border, len(t.posts))
	for _, node := range s.touched {
		for _, road := range t.roadsOf(node) {
			from, to := owners[node], owners[road.to]
			if from >= to || t.find(from, to) != nil {
				continue
			}
			if borders[from] == nil {
				borders[from] = map[int32]border{}
			}
			weight := s.labels[node].weight + road.weight + s.labels[road.to].weight
			if best, seen := borders[from][to]; !seen || weight < best.weight {
				borders[from][to] = border{node, road.to, weight}
			}
		}
	}
	found := make([][]trail, len(t.posts))
	err := parallel.For(ctx, len(t.posts), func(from int) {
		for _, to := range slices.Sorted(maps.Keys(borders[from])) {
			b := borders[from][to]
			found[from] = append(found[from], t.newTrail(to, append(s.wayTo(b.near), s.wayBack(b.far)...)))
		}
	})
	t.add(found)
	return err
}

// addReturns lets every trail be driven back, where that is the only or the cheaper way back.
func (t *trails) addReturns() {
	returns := make([][]trail, len(t.posts))
	for from, out := range t.from {
		for _, there := range out {
			if back := t.find(there.to, int32(from)); back == nil || there.back < back.there {
				points := slices.Clone(there.points)
				slices.Reverse(points)
				returns[there.to] = append(returns[there.to], trail{int32(from), there.reversed(), points})
			}
		}
	}
	t.add(returns)
}

// addHubs puts a post where long ways between sites run thickest, in each square of a coarse grid.
// A chain of trails can then keep to the valleys and passes, rather than call at sites on the hills.
func (t *trails) addHubs(ctx context.Context) error {
	probes, mostSquares := t.effort.probes, t.effort.hubs
	sites := len(t.posts)
	flows := make([][]int32, min(probes, sites))
	err := parallel.ForWith(ctx, len(flows), func() func(int) {
		s := t.newSearcher()
		return func(probe int) {
			var order []int32
			s.explore(t.posts[probe*sites/len(flows):][:1], func(node int32) bool {
				order = append(order, node)
				return true
			})
			flow := make([]int32, len(t.points))
			for _, node := range slices.Backward(order[1:]) {
				if t.postAt[node] >= 0 {
					flow[node]++
				}
				flow[s.labels[node].previous] += flow[node]
			}
			flows[probe] = flow
		}
	})
	if err != nil {
		return err
	}
	side := max(4*t.block, int(math.Sqrt(float64(t.wide*t.high/min(3*sites, mostSquares)))))
	across := t.wide/side + 1
	thickest, hubs := make([]float64, across*(t.high/side+1)), map[int]int32{}
	for node := range t.firstCorner {
		// Roots favour a node that many probes use over one beside a single probe, which carries all of its flow.
		thickness := 0.0
		for _, flow := range flows {
			thickness += math.Sqrt(float64(flow[node]))
		}
		at := t.tileAt(t.points[node])
		if square := at.Y/side*across + at.X/side; thickness > thickest[square] {
			thickest[square], hubs[square] = thickness, node
		}
	}
	for _, square := range slices.Sorted(maps.Keys(hubs)) {
		t.addPost(hubs[square])
	}
	return nil
}

// chain is the cheapest sequence of trails from one post to another.
type chain struct {
	cost, length float64
	// previous is the post before the last; -1 when there is no chain.
	previous int32
}

// chainsFrom returns the cheapest chain from a post to each post.
func (t *trails) chainsFrom(from int) []chain {
	chains := slices.Repeat([]chain{{cost: math.Inf(1), previous: -1}}, len(t.posts))
	chains[from] = chain{previous: int32(from)}
	for open := (heap{{0, int32(from)}}); len(open) > 0; {
		nearest := open.pop()
		done := chains[nearest.node]
		if done.cost < nearest.key {
			continue
		}
		for i := range t.from[nearest.node] {
			// A longer chain must win by more than rounding, since it has more bends.
			if next := &t.from[nearest.node][i]; done.cost+next.there < chains[next.to].cost*(1-1e-9) {
				chains[next.to] = chain{done.cost + next.there, done.length + next.length, nearest.node}
				open.push(done.cost+next.there, next.to)
			}
		}
	}
	return chains
}

// follow returns the points of the chain that leads to a post.
func (t *trails) follow(chains []chain, to int32) []geo.Point {
	points := []geo.Point{t.points[t.posts[to]]}
	for ; chains[to].previous != to; to = chains[to].previous {
		line := t.find(chains[to].previous, to).points
		for _, p := range slices.Backward(line[:len(line)-1]) {
			points = append(points, p)
		}
	}
	slices.Reverse(points)
	return points
}
