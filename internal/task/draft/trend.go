package draft

import (
	"fmt"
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
func (d *draft) mapColumn(c *mission.Covariate, f *field) []string {
	holds := func(path, layer string) bool {
		columns := d.columnsOf(path, layer)
		return columns != nil && columns.Find(c.Name) >= 0
	}
	atSites, atTargets := holds(d.Sites, d.sitesLayer), holds(d.Targets, "")
	observed := !slices.ContainsFunc(f.surveys, func(s survey) bool { return !s.has(c.Name) })
	var keys []string
	var remark string
	list := &d.notes
	switch first := slices.IndexFunc(f.surveys, func(s survey) bool { return s.has(c.Name) }); {
	case observed && atSites && (atTargets || d.targetsAreSites()) && len(d.requiredPlaces()) == 0:
		return nil
	case atTargets:
		c.File = d.Targets
	case atSites:
		c.File, keys = d.Sites, givenKeys("layer", d.sitesLayer)
	case first >= 0:
		c.File, keys, list = f.surveys[first].file, d.rowKeys(f.surveys[first]), &d.warnings
		remark = "; that is rough, so the map will be worse than promised: if you have a map of it, give that to --trend"
	default:
		return nil // Loading names the columns that there are.
	}
	if said := fmt.Sprintf("each place takes %q from the nearest point of %s%s", c.Name, c.File, remark); !slices.Contains(*list, said) {
		*list = append(*list, said)
	}
	return keys
}
