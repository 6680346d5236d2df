package web

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/output/export"
	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// keptResults is how many of the newest plans can still be downloaded.
const keptResults = 32

// result is a plan with the mission that it was made for.
type result struct {
	mission *mission.Mission
	plan    *plan.Plan
}

// keep stores a plan for downloading, and returns its id.
func (s *Server) keep(r *result) int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.lastID++
	s.results[strconv.Itoa(s.lastID)] = r
	delete(s.results, strconv.Itoa(s.lastID-keptResults))
	return s.lastID
}

func (s *Server) find(id string) *result {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.results[id]
}

// format is one kind of download.
type format struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// Unavailable says why this mission cannot have it.
	Unavailable string `json:"unavailable,omitempty"`
	// suffix ends the file's name. An export's depends on the request.
	suffix string
}

func (s *Server) formats() []format {
	formats := []format{
		{Name: "mission", Title: "Mission", suffix: "-changed.json"},
		{Name: "plan", Title: "Plan", suffix: "-plan.json"},
		{Name: "html", Title: "Report", suffix: "-report.html"},
		{Name: "svg", Title: "SVG", suffix: "-map.svg"},
		{Name: "png", Title: "PNG", suffix: "-map.png"},
	}
	for _, exported := range export.Formats() {
		formats = append(formats, format{Name: exported.Name, Title: exported.Title, Unavailable: exported.Unavailable(s.mission)})
	}
	return formats
}

// file is a download.
type file struct {
	bytes.Buffer
	suffix   string
	warnings []string
}

// write makes a result's file, and no two at once.
func (s *Server) write(ctx context.Context, r *result, f format, options export.Options) (*file, error) {
	release, err := hold(ctx, s.writing)
	if err != nil {
		return nil, err
	}
	defer release()
	made := &file{suffix: f.suffix}
	switch f.Name {
	case "mission":
		data, err := r.mission.Marshal()
		made.Write(data)
		return made, err
	case "plan":
		return made, r.plan.Write(made)
	case "html", "svg", "png":
		return made, report.Write(ctx, made, report.Format(f.Name), r.mission, r.plan)
	}
	return made, made.export(r, f.Name, options)
}

func (f *file) export(r *result, name string, options export.Options) error {
	exported, err := export.Choose(name, "")
	if err != nil {
		return err
	}
	files, warnings, err := exported.Files(r.mission, r.plan, options)
	if err != nil {
		return err
	}
	// The files of single routes must not all have one name.
	f.suffix, f.warnings = "-route", warnings
	if options.Robot != "" {
		f.suffix += "-" + options.Robot
	}
	if options.Trip > 0 {
		f.suffix += "-trip" + strconv.Itoa(options.Trip)
	}
	extension, err := exported.Bundle(f, files)
	f.suffix += extension
	return err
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
	made, err := s.write(r.Context(), found, formats[i], options)
	if err != nil {
		return err
	}
	title, _, _ := strings.Cut(report.Title(s.mission), "/")
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", "attachment; filename*=UTF-8''"+escape(userfile.Stem(title)+made.suffix))
	if len(made.warnings) > 0 {
		w.Header().Set("Lipp-Warning", escape(strings.Join(made.warnings, "; ")))
	}
	_, _ = made.WriteTo(w) // a client that has left needs no word
	return nil
}

// escape makes any text fit for a header, as percent-encoded UTF-8.
func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }
