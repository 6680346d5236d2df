package mission

import (
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// surveyLimits reads the limits on the samples of all robots together.
func (r *reader) surveyLimits(root document.Value) {
	if v := root.Get("max_samples"); v.Given() {
		r.m.MaxSamples = new(r.whole(v, 0))
	}
	r.m.MinSpacing = r.quantity(root.Get("min_spacing"), units.Length)
	required := root.Get("must_sample")
	if !required.Given() || r.list(required, "site ids", maxSites) == 0 {
		return
	}
	index := make(map[string]int, len(r.m.Sites))
	for i, site := range r.m.Sites {
		index[site.ID] = i
	}
	for _, v := range required.Items() {
		id := r.text(v)
		if site, known := index[id]; known {
			r.m.Sites[site].MustSample = true
		} else if r.err == nil {
			r.fail(v, "unknown site %.60q", id).hint("%s", siteHint(id, r.m.Sites))
		}
	}
}

// requiredInFile applies the column must_sample of a file of sites, if it has one.
func (r *reader) requiredInFile(b *batch) {
	attributes := b.file.Attributes
	// A shapefile cuts a column's name to ten letters.
	column := attributes.Find("must_sample", "must_sampl")
	if column < 0 || r.err != nil {
		return
	}
	for row := range b.points {
		switch cell := strings.ToLower(strings.TrimSpace(attributes.Rows[row].Cells[column])); {
		case slices.Contains([]string{"true", "t", "yes", "y", "x", "1", "1.0", "wahr", "waar", "vrai", "verdadero", "verdadeiro", "vero", "ja", "oui", "sí", "si", "sim"}, cell):
			r.m.Sites[b.first+row].MustSample = true
		case !slices.Contains([]string{"false", "f", "no", "n", "", "0", "0.0", "na", "falsch", "onwaar", "faux", "falso", "nein", "nee", "non", "não"}, cell):
			r.keep(attributes.Fault(row, column, "%.60q is neither true nor false", cell).WithHint("write true or 1, or leave the cell empty"))
		}
	}
}

func (v *validator) checkSurveyLimits(m *Mission) {
	v.enter("", -1)
	if m.MaxSamples != nil {
		v.within("max_samples", *m.MaxSamples, 0, math.MaxInt32)
	}
	v.notNegative("min_spacing", m.MinSpacing)
	for i, site := range m.Sites {
		if v.enter("sites", i); site.MustSample && site.NoSampling && site.Taken == 0 {
			v.fail("must_sample", "%q must be sampled, but is marked as a place that is only passed", site.ID).
				hint("drop must_sample, or list the place under sites without sample: false")
		}
	}
}

func (w *writer) surveyLimits(m *Mission) {
	if m.MaxSamples != nil {
		w.line().key("max_samples").number(float64(*m.MaxSamples))
	}
	if m.MinSpacing != 0 {
		w.line().key("min_spacing").number(m.MinSpacing)
	}
}
