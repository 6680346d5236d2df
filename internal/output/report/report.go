// Package report shows a plan to people: as one self-contained page, or as a picture of its map.
package report

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"strings"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Format is a kind of file that a report can be, named as its extension is.
type Format string

// The formats.
const (
	HTML Format = "html"
	SVG  Format = "svg"
	PNG  Format = "png"
)

// FormatOf returns the format that a file's name asks for. Without an extension, as in /dev/stdout, that is HTML.
func FormatOf(path string) (Format, error) {
	return FormatNamed(strings.TrimPrefix(filepath.Ext(path), "."))
}

// FormatNamed returns the format of a name such as "png". Without one it is HTML.
func FormatNamed(name string) (Format, error) {
	switch format := Format(strings.ToLower(name)); format {
	case "", "htm":
		return HTML, nil
	case HTML, SVG, PNG:
		return format, nil
	}
	return "", fault.New("", "a report cannot be a .%s file", name).
		WithHint("end the name in .html, .svg or .png; for a PDF, print the page from a browser")
}

// Write writes the report of a plan that was made or rescored for the mission.
func Write(ctx context.Context, w io.Writer, format Format, m *mission.Mission, p *plan.Plan) error {
	m, p = readable.WithoutPiles(m, p)
	ground, err := planmap.New(ctx, m, p)
	if err != nil {
		return err
	}
	drawn, err := ground.Draw(ctx, m, p, planmap.Overlay{})
	if err != nil {
		return err
	}
	view := &View{Mission: m, Plan: p, Map: drawn}
	switch format {
	case SVG:
		return drawn.WriteSVG(w, view.caption())
	case PNG:
		return drawn.WritePNG(w, view.caption())
	default:
		return view.writePage(w)
	}
}

//go:embed page
var files embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(files, "page/*.html"))
})

// asset returns a file of the page as a browser would see it inline, with Unix line ends.
func asset(name string) string {
	data, err := files.ReadFile("page/" + name)
	if err != nil {
		panic(err) // the files are built in
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

// Style returns the style sheet that a View's parts need.
func Style() string { return asset("page.css") }

// Script returns the script that works the part "map". It defines the constant chart.
func Script() string { return asset("map.js") }

func (v *View) writePage(w io.Writer) error {
	style, script := Style(), Script()
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return templates().ExecuteTemplate(w, "report.html", struct {
		*View
		Policy string
		Style  template.CSS
		Script template.JS
	}{
		v, fmt.Sprintf("default-src 'none'; img-src data:; style-src %s; script-src %s; base-uri 'none'; form-action 'none'", hash(style), hash(script)),
		template.CSS(style), template.JS(script),
	})
}

// Part returns one part of the page: "summary", "map", "legend" or "routes".
func (v *View) Part(name string) (template.HTML, error) {
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, name, v)
	return template.HTML(text.String()), err
}
