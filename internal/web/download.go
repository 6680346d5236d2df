package web

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/report"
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
	// write returns the end of the file's name.
	write func(ctx context.Context, w io.Writer, r *result) (suffix string, err error)
}

func (s *Server) formats() []format {
	picture := func(name report.Format, title, suffix string) format {
		return format{Name: string(name), Title: title, write: func(ctx context.Context, w io.Writer, r *result) (string, error) {
			return suffix, report.Write(ctx, w, name, r.mission, r.plan)
		}}
	}
	return append([]format{
		{Name: "mission", Title: "Mission", write: func(_ context.Context, w io.Writer, r *result) (string, error) {
			data, err := r.mission.Marshal()
			if err == nil {
				_, err = w.Write(data)
			}
			return "-changed.json", err
		}},
		{Name: "plan", Title: "Plan", write: func(_ context.Context, w io.Writer, r *result) (string, error) {
			return "-plan.json", r.plan.Write(w)
		}},
		picture(report.HTML, "Report", "-report.html"), picture(report.SVG, "Map SVG", "-map.svg"), picture(report.PNG, "Map PNG", "-map.png"),
	}, s.exports()...)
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
	release, err := hold(r.Context(), s.writing)
	if err != nil {
		return err
	}
	var file bytes.Buffer
	suffix, err := func() (string, error) {
		defer release()
		return formats[i].write(r.Context(), &file, found)
	}()
	if err != nil {
		return err
	}
	title, _, _ := strings.Cut(report.Title(s.mission), "/")
	name := strings.TrimSuffix(title, filepath.Ext(title)) + suffix
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", "attachment; filename*=UTF-8''"+strings.ReplaceAll(url.QueryEscape(name), "+", "%20"))
	_, _ = file.WriteTo(w) // a client that has left needs no word
	return nil
}
