package fit

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/mission"
)

// Keys returns a fitted field as YAML, to four digits: one "key: value" an entry, each on a single line.
func Keys(f mission.Field) []string {
	number := format.Number
	keys := []string{
		"kernel: " + f.Kernel, "variance: " + number(f.Variance), "length_scale: " + number(f.LengthScale), "noise_variance: " + number(f.NoiseVariance),
	}
	if f.Nugget > 0 {
		keys = append(keys, "nugget: "+number(f.Nugget))
	}
	if axes := f.Anisotropy; axes != nil {
		keys = append(keys, fmt.Sprintf("anisotropy: {angle: %.0f, ratio: %.3g}", axes.Angle, axes.Ratio))
	}
	if f.Threshold != nil {
		keys = append(keys, "threshold: "+format.Float(*f.Threshold))
	}
	if covariates := each(f.Trend.Covariates(), func(c mission.Covariate) string { return CovariateYAML(c) }); len(covariates) > 0 {
		keys = append(keys, "trend: ["+strings.Join(covariates, ", ")+"]")
	}
	return keys
}

// CovariateYAML returns one entry of a trend, on a single line. More keys, already in YAML, go last.
func CovariateYAML(c mission.Covariate, more ...string) string {
	var keys []string
	for _, pair := range [][2]string{{"name", c.Name}, {"file", c.File}, {"value", c.Value}, {"x", c.X}, {"y", c.Y}, {"crs", c.CRS}, {"layer", c.Layer}, {"encoding", c.Encoding}} {
		if pair[1] != "" {
			keys = append(keys, pair[0]+": "+yamlText(pair[1]))
		}
	}
	if c.Band > 0 {
		keys = append(keys, fmt.Sprint("band: ", c.Band))
	}
	if len(c.Where) > 0 {
		filters := each(slices.Sorted(maps.Keys(c.Where)), func(column string) string { return yamlText(column) + ": " + yamlText(c.Where[column]) })
		keys = append(keys, "where: {"+strings.Join(filters, ", ")+"}")
	}
	if c.Classes {
		keys = append(keys, "classes: true")
	}
	if c.PriorSD > 0 {
		keys = append(keys, "prior_sd: "+format.Number(c.PriorSD))
	}
	if b := c.Bend; b != nil {
		keys = append(keys, fmt.Sprintf("bend: {at: %s, width: %s, prior_sd: %s}",
			format.Decimal(b.At, format.Places(b.Width)), format.Number(b.Width), format.Number(b.PriorSD)))
	}
	return "{" + strings.Join(append(keys, more...), ", ") + "}"
}

var plainText = lazy.Regexp(`^[\pL_][\pL\pN_./-]*$`)

func yamlText(text string) string {
	if plainText().MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	quoted, _ := json.Marshal(text) //nolint:errchkjson // A string always marshals.
	return format.Text(string(quoted))
}
