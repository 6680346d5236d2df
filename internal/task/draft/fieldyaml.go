package draft

import (
	"maps"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/field/fit"
)

func (d *draft) writeFields(p *yamlWriter) {
	const known = "What is known already, so that the plan does not sample it again.\nIf the quantity has changed since, remove the observations and keep the field."
	if f := d.fields[0]; len(d.fields) == 1 {
		if f.surveys != nil {
			p.heading(known)
			d.writeObservations(p, "", f)
		}
		p.heading("How the quantity varies from place to place.\n" + f.origin)
		p.line("field:", "")
		writeModel(p, "  ", f)
		return
	}
	p.heading("How each quantity varies from place to place. Every sample is analysed for all of them.\n" +
		"The observations keep the plan from sampling what is known; remove those of a quantity that has changed since.")
	p.line("fields:", "")
	for _, f := range d.fields {
		p.line("  - name: "+quote(f.Column), "")
		p.comment("    ", f.origin)
		writeModel(p, "    ", f)
		d.writeObservations(p, "    ", f)
	}
}

var keyComments = map[string]string{
	"length_scale":   "the distance over which it changes",
	"noise_variance": "the error that repeats at a spot average away",
	"nugget":         "variation between places, however close",
}

func writeModel(p *yamlWriter, indent string, f *field) {
	model := f.model
	model.Trend = nil
	for _, entry := range fit.Keys(model) {
		key, _, _ := strings.Cut(entry, ":")
		p.line(indent+entry, keyComments[key])
	}
	if covariates := f.model.Trend.Covariates(); len(covariates) > 0 {
		p.line(indent+"trend:", "what the mean depends on")
		for _, c := range covariates {
			p.line(indent+"  - "+fit.CovariateYAML(c, f.trendKeys[c.Name]...), "")
		}
	}
}

// writeObservations always writes a list, to which the results of the new samples can be added.
func (d *draft) writeObservations(p *yamlWriter, indent string, f *field) {
	p.line(indent+"observations:", "")
	for _, s := range f.surveys {
		keys := append(givenKeys("value", f.Column, "transform", f.Transform), d.rowKeys(s)...)
		p.line(indent+"  - "+d.fileWith(s.file, keys...), "")
	}
}

// rowKeys returns the keys that say how to read a file of observations.
func (d *draft) rowKeys(s survey) []string {
	keys := givenKeys("x", d.Rows.X, "y", d.Rows.Y, "layer", s.layer, "encoding", d.Rows.Encoding)
	var filters []string
	for _, column := range slices.Sorted(maps.Keys(d.Rows.Where)) {
		// Several surveys seldom share all their columns, so a filter holds for those that have its column.
		if s.has(column) || !slices.ContainsFunc(d.surveys, func(other survey) bool { return other.has(column) }) {
			filters = append(filters, quote(column)+": "+quote(d.Rows.Where[column]))
		} else {
			d.warn("%s has no column %q, so that --where does not apply to it", s.file, column)
		}
	}
	if filters != nil {
		keys = append(keys, "where: {"+strings.Join(filters, ", ")+"}")
	}
	return keys
}
