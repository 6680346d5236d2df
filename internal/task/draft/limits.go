package draft

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/mission"
)

// requiredPlaces returns the places that must be sampled and are given by coordinates.
func (d *draft) requiredPlaces() (places []string) {
	for _, text := range d.MustSample {
		if place, ok := placeKeys(text); ok {
			places = append(places, place)
		}
	}
	return places
}

// splitRequired parts lists of ids, such as "a,b", unless a site has that very id.
func (d *draft) splitRequired(trial *mission.Mission) error {
	var all []string
	for _, text := range d.MustSample {
		parts := strings.Split(text, ",")
		if _, isPlace := placeKeys(text); isPlace || hasSite(trial, text) {
			parts = []string{text}
		} else if len(parts) == 2 && (isNumber(parts[0]) || strings.Contains(text, "=")) && !hasSite(trial, parts[0]) {
			return notAPlace("--must-sample", text)
		}
		for _, part := range parts {
			all = append(all, strings.TrimSpace(part))
		}
	}
	d.MustSample = all
	return nil
}

func hasSite(m *mission.Mission, id string) bool {
	return slices.ContainsFunc(m.Sites, func(site mission.Site) bool { return site.ID == id })
}

func notAPlace(flag, text string) error {
	return fault.New("", "%s: %q is not a place", flag, text).WithHint("name the coordinates: lon=5.74,lat=50.97 or x=120,y=45")
}

func (d *draft) writeLimits(p *yamlWriter) {
	p.line("", "")
	if d.MaxSamples > 0 {
		p.line("max_samples: "+strconv.Itoa(d.MaxSamples), "what the laboratory will analyse")
	} else {
		p.line("# max_samples: 40", "what the laboratory will analyse")
	}
	if d.MinSpacing != "" {
		p.line("min_spacing: "+quote(d.MinSpacing), "between any two sampled sites")
	}
	var ids []string
	for _, text := range d.MustSample {
		if _, isPlace := placeKeys(text); !isPlace {
			ids = append(ids, quote(text))
		}
	}
	if ids != nil {
		p.line("must_sample: ["+strings.Join(ids, ", ")+"]", "")
	}
}
