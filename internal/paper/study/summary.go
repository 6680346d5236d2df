package study

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// condition is what the runs of one line of the summary share. Its sites are 0 where sizes are pooled.
type condition struct {
	sites       int
	mass, share float64
}

type group struct {
	condition
	planner
}

// estimate is a mean with its 95% confidence interval.
type estimate struct{ mean, low, high float64 }

// statistics describe one metric in one group.
type statistics struct {
	runs int
	estimate
	// relative is the mean as a multiple of the reference planner's on the same scenarios.
	relative                 estimate
	tenth, median, ninetieth float64
}

// summary holds a study's runs by group, each in the order of the scenarios.
type summary struct {
	settings *Settings
	groups   []group
	runs     map[group][]run
}

func summarise(study *progress) (*summary, error) {
	s := &summary{settings: &study.settings, runs: map[group][]run{}}
	for number := 1; number <= study.settings.Scenarios; number++ {
		for line := range strings.SplitSeq(study.records[number], ";") {
			r, err := parseRun(line)
			if err != nil {
				return nil, err
			}
			g := group{condition{mass: r.mass, share: r.share}, r.planner}
			if study.settings.Study == Runtime {
				g.sites = r.sites
			}
			if s.runs[g] == nil {
				s.groups = append(s.groups, g)
			}
			s.runs[g] = append(s.runs[g], r)
		}
	}
	slices.SortStableFunc(s.groups, func(a, b group) int { return cmp.Compare(a.sites, b.sites) })
	return s, nil
}

func (s *summary) statistics(g group, m metric) statistics {
	var values, paired, references []float64
	others := s.runs[group{g.condition, reference}]
	for i := range s.runs[g] {
		if value := s.runs[g][i].values[m]; !math.IsNaN(value) {
			values = append(values, value)
			if i < len(others) && !math.IsNaN(others[i].values[m]) {
				paired, references = append(paired, value), append(references, others[i].values[m])
			}
		}
	}
	found := statistics{runs: len(values), estimate: mean(values), relative: ratio(paired, references)}
	slices.Sort(values)
	found.tenth, found.median, found.ninetieth = quantile(values, 0.1), quantile(values, 0.5), quantile(values, 0.9)
	return found
}

// mean gives Student's interval, whose ends are NaN with fewer than two values.
func mean(values []float64) estimate {
	n, total, squares := float64(len(values)), 0.0, 0.0
	for _, value := range values {
		total += value
	}
	for _, value := range values {
		squares += (value - total/n) * (value - total/n)
	}
	reach := student95(len(values)-1) * math.Sqrt(squares/(n-1)/n)
	return estimate{total / n, total/n - reach, total/n + reach}
}

// ratio returns the ratio of the means of paired values, with the delta method's interval.
func ratio(above, below []float64) estimate {
	scale := mean(below).mean
	if scale == 0 {
		scale = math.NaN()
	}
	value := mean(above).mean / scale
	residuals := make([]float64, len(above))
	for i := range residuals {
		residuals[i] = (above[i] - value*below[i]) / scale
	}
	spread := mean(residuals)
	reach := (spread.high - spread.low) / 2
	return estimate{value, value - reach, value + reach}
}

// student95 returns the 97.5% point of Student's distribution, to 0.1%. From 5 degrees of freedom it is Cornish and Fisher's series.
func student95(degrees int) float64 {
	if small := []float64{math.NaN(), 12.706, 4.303, 3.182, 2.776}; degrees < len(small) {
		return small[max(0, degrees)]
	}
	n := float64(degrees)
	return 1.959964 + (2.372272+(2.822499+(2.555850+1.589535/n)/n)/n)/n
}

// quantile interpolates between sorted values.
func quantile(sorted []float64, share float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	place := share * float64(len(sorted)-1)
	below, above := sorted[int(place)], sorted[int(math.Ceil(place))]
	return below + (place-math.Floor(place))*(above-below)
}

func (s *summary) writeCSV(w io.Writer) error {
	fmt.Fprintln(w, "sites,sample_mass,budget_share,method,samples_per_site,metric,runs,mean,low,high,relative,relative_low,relative_high,p10,median,p90")
	for _, g := range s.groups {
		for m := range metrics {
			found := s.statistics(g, m)
			if found.runs == 0 {
				continue
			}
			cells := []string{optional(float64(g.sites)), setting(g.mass), optional(g.share), g.method, optional(float64(g.samples)), metricNames[m], strconv.Itoa(found.runs)}
			for _, value := range []float64{
				found.mean, found.low, found.high, found.relative.mean, found.relative.low, found.relative.high, found.tenth, found.median, found.ninetieth,
			} {
				cells = append(cells, cell(value))
			}
			fmt.Fprintln(w, strings.Join(cells, ","))
		}
	}
	return nil
}
