package web

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/export"
	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// keptResults is how many of the newest plans can still be downloaded.
const keptResults = 32

// result is a plan with the mission that it was made for.
type result struct {
	id      int
	mission *mission.Mission
	plan    *plan.Plan
}

func (s *Server) keep(m *mission.Mission, p *plan.Plan) (id int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	id = 1
	if len(s.results) > 0 {
		id += s.results[len(s.results)-1].id
	}
	s.results = append(s.results[max(0, len(s.results)+1-keptResults):], &result{id, m, p})
	return id
}

func (s *Server) find(id string) *result {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, r := range s.results {
		if strconv.Itoa(r.id) == id {
			return r
		}
	}
	return nil
}

// format is one kind of download.
type format struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// Unavailable says why this mission cannot have it.
	Unavailable string `json:"unavailable,omitempty"`
	write       func(ctx context.Context, r *result, into *file) error
}

// file is a download.
type file struct {
	bytes.Buffer
	// suffix ends its name.
	suffix string
	// options are what the request asked of an export.
	options  export.Options
	warnings []string
}

// routeName keeps the files of single routes from having one name.
func (f *file) routeName() (name string) {
	if f.options.Robot != "" {
		name = "-" + f.options.Robot
	}
	if f.options.Trip > 0 {
		name += "-trip" + strconv.Itoa(f.options.Trip)
	}
	return name
}

// exportOptions reads a download's query, whose keys are the flags of lipp export. Other keys mean nothing.
func exportOptions(query url.Values) (export.Options, error) {
	options := export.Options{Robot: query.Get("robot"), Autopilot: query.Get("autopilot"), Sampler: query.Get("sampler")}
	for key, into := range map[string]any{"trip": &options.Trip, "altitude": &options.Altitude, "in_turn": &options.InTurn} {
		if text := query.Get(key); text != "" && json.Unmarshal([]byte(text), into) != nil {
			return options, fault.New("", "cannot read %.60q", text).At("%s", key).WithHint("write, say, ?trip=2&altitude=40&in_turn=true")
		}
	}
	return options, nil
}

func (s *Server) formats() []format {
	drawn := func(name report.Format, title, suffix string) format {
		return format{Name: string(name), Title: title, write: func(ctx context.Context, r *result, into *file) error {
			into.suffix = suffix
			return report.Write(ctx, into, name, r.mission, r.plan)
		}}
	}
	formats := []format{
		{Name: "mission", Title: "Mission", write: func(_ context.Context, r *result, into *file) error {
			data, err := r.mission.Marshal()
			into.Buffer, into.suffix = *bytes.NewBuffer(data), "-changed.json"
			return err
		}},
		{Name: "plan", Title: "Plan", write: func(_ context.Context, r *result, into *file) error {
			into.suffix = "-plan.json"
			return r.plan.Write(into)
		}},
		drawn(report.HTML, "Report", "-report.html"), drawn(report.SVG, "SVG", "-map.svg"), drawn(report.PNG, "PNG", "-map.png"),
	}
	for _, exported := range export.Formats() {
		formats = append(formats, format{exported.Name, exported.Title, exported.Unavailable(s.mission), func(_ context.Context, r *result, into *file) (err error) {
			var files []export.File
			if files, into.warnings, err = exported.Files(r.mission, r.plan, into.options); err != nil {
				return err
			}
			extension, err := exported.Bundle(into, files)
			into.suffix = "-route" + into.routeName() + extension
			return err
		}})
	}
	return formats
}

// download answers GET /api/plans/{id}/{format}.
func (s *Server) download(w http.ResponseWriter, r *http.Request) error {
	formats := s.formats()
	i := slices.IndexFunc(formats, func(f format) bool { return f.Name == r.PathValue("format") })
	if i < 0 {
		return &refusal{http.StatusNotFound, "there is no such format; /api/mission lists them"}
	}
	found := s.find(r.PathValue("id"))
	if found == nil {
		return &refusal{http.StatusNotFound, "that plan is not kept any more; plan again"}
	}
	options, err := exportOptions(r.URL.Query())
	if err != nil {
		return err
	}
	release, err := hold(r.Context(), s.writing)
	if err != nil {
		return err
	}
	made := file{options: options}
	err = func() error {
		defer release()
		return formats[i].write(r.Context(), found, &made)
	}()
	if err != nil {
		return err
	}
	title, _, _ := strings.Cut(report.Title(s.mission), "/")
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", "attachment; filename*=UTF-8''"+escape(strings.TrimSuffix(title, filepath.Ext(title))+made.suffix))
	if len(made.warnings) > 0 {
		w.Header().Set("Lipp-Warning", escape(strings.Join(made.warnings, "; ")))
	}
	_, _ = made.WriteTo(w) // a client that has left needs no word
	return nil
}

// escape makes any text fit for a header, as percent-encoded UTF-8.
func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
