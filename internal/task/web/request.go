package web

import (
	"bytes"
	"encoding/json"
	"errors"
)

// request says how the mission differs from its file. What it leaves out stays as it is.
type request struct {
	// Robots is keyed by name.
	Robots map[string]robotChange `json:"robots"`
	// Off lists the sites where no sample is to be taken.
	Off        []string   `json:"off"`
	MaxSamples limit[int] `json:"max_samples"`
	MinSpacing *float64   `json:"min_spacing"`
	// MustSample, unless it is nil, replaces the list of the sites that must be sampled.
	MustSample []string `json:"must_sample"`
	// Precision, unless it is 0, asks for the fewest samples that reach this typical error.
	Precision float64 `json:"precision"`
	Baselines bool    `json:"baselines"`
	// HTML asks for the parts of the page as well.
	HTML bool `json:"html"`
}

type robotChange struct {
	EnergyBudget *float64       `json:"energy_budget"`
	SampleMass   *float64       `json:"sample_mass"`
	MaxPayload   limit[float64] `json:"max_payload"`
	Start        *start         `json:"start"`
}

// limit tells null, which lifts a limit, from no key, which keeps it.
type limit[T any] struct {
	given bool
	value *T
}

// or returns the limit, or own if the request did not name it.
func (l limit[T]) or(own *T) *T {
	if l.given {
		return l.value
	}
	return own
}

func (l *limit[T]) UnmarshalJSON(data []byte) error {
	l.given = true
	return json.Unmarshal(data, &l.value)
}

// start is a site's id or, when free, a place on the mission's plane.
type start struct {
	site string
	free bool
	x, y float64
}

func (s *start) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &s.site) == nil {
		return nil
	}
	var place struct{ X, Y *float64 }
	if decodeStrictly(data, &place) != nil || place.X == nil || place.Y == nil {
		return errors.New(`a start is a site's id, or {"x": 1, "y": 2}`)
	}
	*s = start{free: true, x: *place.X, y: *place.Y}
	return nil
}

func decodeStrictly(data []byte, into any) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	if len(bytes.TrimSpace(data[decoder.InputOffset():])) > 0 {
		return errors.New("text follows the document")
	}
	return nil
}
