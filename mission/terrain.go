package mission

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// draftGround is what shapes the legs beside the area, the zones and the heights, before it is on the plane.
type draftGround struct {
	roads      []*outlines
	resistance *draftResistance
	flow       *draftFlow
}

func (r *reader) readGround(root document.Value, area, keepOut []*outlines) *draftGround {
	r.weld(slices.Concat(area, keepOut))
	return &draftGround{r.readRoads(root.Get("roads")), r.readResistance(root.Get("terrain").Get("resistance")), r.readFlow(root.Get("flow"))}
}

// buildOutlines gives the mission its area, zones and roads, once they are on the plane.
func (r *reader) buildOutlines(area, keepOut []*outlines, draft *draftGround) {
	r.m.Area, r.m.KeepOut = polygons(area...), polygons(keepOut...)
	r.area, r.keepOut = geo.NewRegion(r.m.Area), geo.NewRegion(r.m.KeepOut)
	r.buildRoads(draft.roads)
}

// buildGround finishes the ground, once the sites and the robots are known.
func (r *reader) buildGround(draft *draftGround) {
	r.setHeights()
	r.buildResistance(draft.resistance)
	r.buildFlow(draft.flow)
	r.warnOfFlow()
}

// checkOverlaysNamed refuses to write out the cells of a flow or a resistance that no file holds.
func (m *Mission) checkOverlaysNamed(mayNameFiles bool) error {
	key := ""
	if f := m.Flow; f != nil && f.EastCells != nil && (!mayNameFiles || f.source.paths == nil || f.source.checksum != checksum(f.EastCells, f.NorthCells)) {
		key = "flow"
	}
	if r := m.Terrain.Resistance; r != nil && r.Cells != nil && (!mayNameFiles || r.source.paths == nil || r.source.checksum != checksum(r.Cells)) {
		key = "terrain.resistance"
	}
	if key == "" {
		return nil
	}
	return fault.New("", "its cells cannot be named by a file, so the mission cannot be written out").At("%s", key).
		WithHint("save them as a GeoTIFF with a known coordinate system, and name that in the mission")
}

// ground writes the terrain, the outlines and the flow.
func (w *writer) ground(m *Mission, mayNameFiles bool) {
	if m.Terrain != (Terrain{}) {
		w.line().key("terrain").open("{").unlessZero("alpha", m.Terrain.Alpha)
		w.elevation(m.Terrain.Elevation, mayNameFiles).resistance(m.Terrain.Resistance).close("}")
	}
	w.flow(m.Flow)
	writeList(w, "area", m.Area, w.polygon)
	writeList(w, "keep_out", m.KeepOut, w.polygon)
	writeList(w, "roads", m.Roads, w.points)
}
