package draft

import (
	"slices"

	"github.com/lipp-planner/lipp/mission"
)

// chooseTrend gives a field the covariates, each with a source that covers the observations, the sites and the targets.
func (d *draft) chooseTrend(f *field) {
	if len(d.Trend) == 0 {
		return
	}
	trend := slices.Clone(d.Trend)
	f.model.Trend, f.trendKeys = &trend, map[string][]string{}
	for i := range trend {
		c := &trend[i]
		if builtIn := c.Name == "x" || c.Name == "y" || c.Name == "elevation" && len(d.Elevation) > 0; c.File == "" && !builtIn {
			f.trendKeys[c.Name] = d.mapColumn(c, f)
		}
		if c.File != "" {
			c.File = d.relative(c.File)
		}
	}
}

// mapColumn leaves a column as it is if every place has it. Grids have no columns, so otherwise each place gets the value
// of the nearest point in a file that has it. It returns the further keys for reading that file.
func (d *draft) mapColumn(c *mission.Covariate, f *field) (keys []string) {
	holds := func(path, layer string) bool {
		columns := d.columnsOf(path, layer)
		return columns != nil && columns.Find(c.Name) >= 0
	}
	atSites, atTargets := holds(d.Sites, d.sitesLayer), holds(d.Targets, "")
	observed := !slices.ContainsFunc(f.surveys, func(s survey) bool { return !s.has(c.Name) })
	const borrowed = "each place takes %q from the nearest point of %s"
	switch first := slices.IndexFunc(f.surveys, func(s survey) bool { return s.has(c.Name) }); {
	case observed && atSites && (atTargets || d.targetsAreSites()) && len(d.requiredPlaces()) == 0:
	case atTargets:
		c.File = d.Targets
		d.note(borrowed, c.Name, c.File)
	case atSites:
		c.File, keys = d.Sites, givenKeys("layer", d.sitesLayer)
		d.note(borrowed, c.Name, c.File)
	case first >= 0:
		c.File, keys = f.surveys[first].file, d.rowKeys(f.surveys[first])
		d.warn(borrowed+"; that is rough, so the map will be worse than promised: if you have a map of it, give that to --trend", c.Name, c.File)
	}
	return keys // If no file has the column, loading names those that there are.
}
