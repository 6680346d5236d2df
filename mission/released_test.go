package mission_test

import "github.com/lipp-planner/lipp/mission"

// Point, Polygon and Error are aliases, which apidiff cannot compare. This file compiles only while they,
// and all that mentions them, have the forms that were released.
var (
	_ = struct{ X, Y float64 }(mission.Point{})
	_ = [][]mission.Point(mission.Polygon{})
	_ = struct {
		File                 string
		Line, Column         int
		Place, Message, Hint string
	}(mission.Error{})

	_ interface {
		error
		OnLine(int) *mission.Error
		At(string, ...any) *mission.Error
		WithHint(string, ...any) *mission.Error
	} = &mission.Error{}
	_ interface{ Height(mission.Point) float64 } = &mission.Elevation{Origin: mission.Point{}}
	_ interface {
		ToLonLat([]mission.Point) ([]mission.Point, error)
		FromLonLat([]mission.Point) ([]mission.Point, error)
		ToCRS([]mission.Point) ([]mission.Point, error)
		FromCRS([]mission.Point) ([]mission.Point, error)
	} = &mission.Mission{Area: []mission.Polygon{}, KeepOut: []mission.Polygon{}}
)
