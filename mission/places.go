package mission

import (
	"strconv"

	"github.com/lipp-planner/lipp/internal/document"
)

var (
	siteShape   = shape{[]string{"x", "y", "id", "z", "sample", "unload", "taken"}, 2, "{id: a, x: 0.4, y: 0.3}"}
	targetShape = shape{[]string{"x", "y", "weight"}, 2, "{x: 0.5, y: 0.5, weight: 1}"}
)

func (r *reader) places(root document.Value) {
	if list := root.Get("sites"); list.Given() {
		r.m.Sites = make([]Site, r.list(list, "sites", maxSites))
		for i, v := range list.Items() {
			if !r.object(v, &siteShape) {
				return
			}
			r.m.Sites[i] = Site{
				ID: r.text(v.Get("id")), X: r.number(v.Get("x"), 0), Y: r.number(v.Get("y"), 0), Z: r.number(v.Get("z"), 0),
				NoSampling: !r.flag(v.Get("sample"), true), Unload: r.flag(v.Get("unload"), false), Taken: r.whole(v.Get("taken"), 0),
			}
			if !v.Get("id").Given() {
				r.m.Sites[i].ID = strconv.Itoa(i + 1)
			}
		}
	}
	if list := root.Get("targets"); list.Given() {
		r.m.Targets = make([]Target, r.list(list, "targets", maxTargets))
		for i, v := range list.Items() {
			if !r.object(v, &targetShape) {
				return
			}
			r.m.Targets[i] = Target{r.number(v.Get("x"), 0), r.number(v.Get("y"), 0), r.number(v.Get("weight"), 1)}
		}
	}
}

func (r *reader) stop(v document.Value, _ string) string { return r.text(v) }

func (r *reader) body() string { return "Earth" }
