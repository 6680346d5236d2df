// Package ground finds the legs between sites on real ground: inside an area, round keep-out zones,
// and over an elevation map. Its networks depend on nothing but their input. docs/ground.md gives the model.
//
// Free ground is what the area, the roads and the keep-out zones leave (zones.go), and walls bound it. A [Land] joins
// each site to the free ground at its entry. A robot's [Network] on it is then one of two kinds:
//
//   - flat, where all ground costs the same. Shortest lines bend only at the walls' corners, so a visibility graph
//     gives them exactly (corners.go).
//   - terrain, where heights, resistance or a flow change the cost. A costMap prices any straight line. A lattice thins
//     the map to a roadmap, Dijkstra's method finds paths on that between near sites, and refine.go smooths them.
//     Legs between far sites are chains of those paths. terrainsearch.go runs these steps.
//
// A copter's climbs (flight.go) and a mission's list of edges (listed.go) wrap either kind.
//
// Places are kept relative to the middle of the sites, which keeps their precision.
package ground
