package web

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

const (
	settled   = `!document.body.classList.contains("busy")`
	stopList  = `[...document.querySelectorAll("tr[data-site]")].map((row) => row.dataset.site + ":" + row.cells[2].textContent).join()`
	routeLine = `document.querySelector(".drawing .routes").innerHTML`
	fitsWidth = `document.documentElement.scrollWidth <= document.documentElement.clientWidth`
)

// namesStayText holds when the hostile names show as they are written, and none has become an element.
var namesStayText = []string{
	`window.ran === undefined && !document.querySelector("img") && document.querySelectorAll("script:not([type])").length === 1`,
	`[...document.querySelectorAll("tbody th")].some((cell) => cell.textContent === "<script>")`,
	`[...document.querySelectorAll(".drawing text")].some((label) => label.textContent === "<script>")`,
	`document.querySelector(".route h2").textContent.endsWith(` + strconv.Quote(hostile) + `)`,
}

func writeReport(tb testing.TB, m *mission.Mission, options solve.Options) (address string, size int) {
	tb.Helper()
	made := solved(tb, m, options)
	var page bytes.Buffer
	must(tb, report.Write(tb.Context(), &page, report.HTML, m, made))
	path := filepath.Join(tb.TempDir(), "plan.html")
	must(tb, os.WriteFile(path, page.Bytes(), 0o600))
	return fileAddress(path), page.Len()
}

// browserCases share one browser, since starting it takes longer than any of them.
type browserCases struct{ browser context.Context }

func TestInChromium(t *testing.T) {
	cases := browserCases{startChromium(t)}
	t.Run("report", cases.testReport)
	t.Run("live page", cases.testLivePage)
	t.Run("no plan, and a stop", cases.testRecoveryAndStop)
	t.Run("fields, and a refused file", cases.testFieldsAndRefusal)
}

func (c browserCases) testReport(t *testing.T) {
	m := meadow(t)
	m.Terrain.Elevation = &mission.Elevation{StepX: 5, StepY: 5, Columns: 20, Rows: 15}
	for i := range 20 * 15 {
		m.Terrain.Elevation.Heights = append(m.Terrain.Elevation.Heights, float32(math.Sin(float64(i%20)/3)*math.Cos(float64(i/20)/4)/3))
	}
	address, _ := writeReport(t, m, solve.Options{})
	page := newTab(c.browser, t, address)
	page.want(namesStayText...)
	page.want(fitsWidth, `getComputedStyle(document.querySelector(".tiles")).display === "grid"`, `byId("ruler").textContent.endsWith(" m")`)

	// The script's idea of where a site is must be where it was drawn, at any pan and zoom.
	const onItsMarker = `((at, box) => [...document.querySelectorAll(".routes .pin circle")].map((dot) => dot.getBoundingClientRect()).some((dot) =>
		Math.hypot(dot.x + dot.width / 2 - box.x - at.x, dot.y + dot.height / 2 - box.y - at.y) < 1.5))
		(chart.toWindow(chart.sites.get("<script>")), chart.viewport.getBoundingClientRect())`
	page.want(onItsMarker)
	x, y := page.pixel(`chart.sites.get("<script>")`)
	page.do(chromedp.MouseEvent("mouseMoved", x, y))
	page.await(`!byId("tip").hidden`)
	page.want(`byId("tip").textContent.startsWith("<script>\n")`, `byId("tip").children.length === 0`)
	page.press("#viewport", "++"+kb.ArrowRight)
	page.want(`chart.zoom > 2 * chart.fitZoom && chart.centre.x > 0`, onItsMarker)
	page.do(chromedp.DragAndDropXY(500, 400, 560, 500))
	page.want(`chart.centre.y < 0`, onItsMarker)
	page.press("#viewport", "0")
	page.want(`chart.zoom === chart.fitZoom && chart.centre.x === 0`)

	const showing = `[...document.querySelectorAll(".surface")].filter((part) => getComputedStyle(part).display !== "none").map((part) => part.classList[1]).join() === `
	page.want(showing + `"after,after"`)
	page.press(`[value="after"]`, kb.ArrowLeft)
	page.want(showing + `"before,before"`)

	if pdf, err := chromedp.Run(page.ctx, chromedp.PrintToPDF()); err != nil || !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Errorf("printing gives %d bytes, %v", len(pdf), err)
	}
	page.do(chromedp.EmulateViewport(360, 700))
	page.await(`chart.size.x < 360`)
	page.want(fitsWidth, onItsMarker)
}

func (c browserCases) testLivePage(t *testing.T) {
	page := newTab(c.browser, t, serve(t, meadow(t), Options{}))
	page.await(settled)
	page.want(namesStayText...)
	first := evaluate[string](page, stopList)
	changes := func(what string, act func()) {
		t.Helper()
		stops, line := evaluate[string](page, stopList), evaluate[string](page, routeLine)
		act()
		page.await(settled)
		if evaluate[string](page, stopList) == stops || evaluate[string](page, routeLine) == line {
			t.Errorf("%s leaves the route at %s", what, stops)
		}
	}
	reset := func() {
		t.Helper()
		page.press("#reset", kb.Enter)
		page.await(settled)
		if got := evaluate[string](page, stopList); got != first {
			t.Errorf("after a reset the route is %s, want %s", got, first)
		}
	}

	t.Log("with the keyboard alone")
	changes("the budget's slider", func() { page.press("#budget", kb.End) })
	changes("the mass's slider", func() { page.press("#mass", kb.End) })
	changes("the payload's slider", func() { page.press("#payload", kb.Home) })
	changes("lifting the payload", func() { page.press("#payload", kb.End) })
	reset()
	changes("the most samples", func() { page.press("#samples-number", "2"+kb.Enter) })
	page.want(`document.querySelector(".binds label").textContent === "Most samples"`)
	reset()
	changes("the spacing", func() { page.press("#spacing-number", kb.Backspace+"45"+kb.Enter) })
	reset()
	changes("the wanted error", func() { page.press("#precision-number", "0.95"+kb.Enter) })
	page.want(`byId("summary").textContent.includes("stops at the precision")`)
	reset()
	changes("requiring a site", func() {
		page.press("#site", "ditch")
		page.press("#require-site", kb.Enter)
	})
	page.want(`byId("required").textContent === "◎ ditch"`, `(byId("site").value = "") === ""`)
	reset()
	changes("switching a site off", func() { page.press("#site", "<script>"+kb.Tab+kb.Enter) })
	page.want(`byId("off").textContent === "× <script>"`)
	changes("switching it on", func() { page.press("#off button", kb.Enter) })
	changes("starting at it", func() { page.press("#start-here", kb.Enter) })
	changes("the arrow keys on the start", func() { page.press("#handle", strings.Repeat(kb.ArrowUp, 3)) })
	reset()
	page.press("#baselines", " ")
	page.await(settled)
	page.want(`document.querySelectorAll(".drawing .baseline").length === 2`, `byId("comparison").textContent.includes("C-IPP")`)

	t.Log("with the mouse")
	slider := evaluate[[]float64](page, `(({left, top, width}) => [left, top + 10, width])(byId("budget").getBoundingClientRect())`)
	changes("dragging the slider", func() {
		page.do(chromedp.DragAndDropXY(slider[0]+slider[2]/3, slider[1], slider[0]+slider[2]/2, slider[1]))
	})
	changes("clicking a site", func() { page.do(chromedp.MouseClickXY(page.pixel(`chart.sites.get("knoll")`))) })
	fromX, fromY := page.pixel(`startPlace()`)
	toX, toY := page.pixel(`{x: 60, y: 30}`)
	changes("dragging the start", func() { page.do(chromedp.DragAndDropXY(fromX, fromY, toX, toY)) })

	folder := t.TempDir()
	_, err := chromedp.CallBrowser(page.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: folder})
	must(t, err)
	m, p := checked(t, page.download("mission", filepath.Join(folder, "mission-changed.json")), page.download("plan", filepath.Join(folder, "mission-plan.json")))
	start := p.Routes[0].Stops[0]
	if !m.Sites[3].NoSampling || m.Robots[0].EnergyBudget <= 1700 || math.Hypot(start.X-60, start.Y-30) > 0.5 {
		t.Errorf("the download misses a change: %+v, %+v, %+v", m.Sites[3], m.Robots[0], start)
	}
	page.want(namesStayText[0], fitsWidth)
	page.do(chromedp.EmulateViewport(360, 700))
	page.await(`chart.size.x < 360`)
	page.want(fitsWidth)
}

func (t *tab) download(format, path string) []byte {
	t.tb.Helper()
	t.press(fmt.Sprintf("[data-format=%q]", format), kb.Enter)
	for ; ; time.Sleep(5 * time.Millisecond) {
		if file, err := os.ReadFile(path); err == nil && len(file) > 0 {
			return file
		}
		must(t.tb, t.ctx.Err())
	}
}

func (c browserCases) testRecoveryAndStop(t *testing.T) {
	m := scatter(t, 200)
	m.Robots[0].End = "ridge"
	page := newTab(c.browser, t, serve(t, m, Options{Search: solve.Options{Threads: 1}}))
	page.await(`!byId("stop").hidden`)
	page.press("#budget", kb.Home)
	page.await(settled)
	page.want(`byId("trouble").textContent.startsWith("No plan exists")`, `[...byId("downloads").children].every((button) => button.disabled)`)
	page.press("#budget", kb.End)
	page.await(`!byId("stop").hidden`)
	page.press("#stop", kb.Enter)
	page.want(settled, `byId("trouble").hidden`, `!byId("downloads").firstElementChild.disabled`)
}

func (c browserCases) testFieldsAndRefusal(t *testing.T) {
	m, err := mission.Parse([]byte(`version: 1
crs: EPSG:32631
fields:
  - {name: zinc, kernel: exponential, variance: 1, length_scale: 50, noise_variance: 0.1}
  - {name: lead, kernel: exponential, variance: 4, length_scale: 90, noise_variance: 0.1}
sites: [{id: pad, x: 500000, y: 5000000, sample: false}, {id: east, x: 500100, y: 5000000}, {id: west, x: 499900, y: 5000000}]
robots:
  - {name: kite, vehicle: copter, start: pad, mass: 1, sample_mass: 0, energy_budget: 250, speed: 5}
  - {name: hawk, vehicle: copter, start: pad, mass: 1, sample_mass: 0, energy_budget: 250, speed: 5}`), ".")
	must(t, err)
	page := newTab(c.browser, t, serve(t, m, Options{}))
	page.await(`state.shown?.done`)
	const shown = `[...document.querySelectorAll(".drawing .after .field")].map((layer) => layer.getAttribute("display") !== "none").join()`
	page.want(shown+` === "true,false"`, `byId("route").options.length === 3`)
	page.press("#field", kb.ArrowDown)
	page.press("#budget", kb.End)
	page.await(`state.shown?.done`)
	page.want(shown + ` === "false,true"`)
	page.press(`[data-format="wpl"]`, kb.Enter)
	page.await(`byId("download-note").matches(".refused") && byId("download-note").textContent.includes("is not safe")`)
}

func reportSpread(b *testing.B, milliseconds []float64) {
	b.Helper()
	slices.Sort(milliseconds)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(milliseconds[len(milliseconds)/2], "ms-median")
	b.ReportMetric(milliseconds[len(milliseconds)*95/100], "ms-p95")
	b.ReportMetric(milliseconds[len(milliseconds)-1], "ms-worst")
}

// BenchmarkSlider times a move of the budget's slider until the frame that shows its first plan has been painted.
// The budgets run from half to twice the mission's, in a scattered order.
func BenchmarkSlider(b *testing.B) {
	for _, mass := range []float64{0.01, 1, 10} {
		b.Run(fmt.Sprint("mass", mass), func(b *testing.B) {
			m := scatter(b, 24)
			m.Field.LengthScale, m.Robots[0].SampleMass, m.Robots[0].EnergyBudget = 20, mass, 2000
			page := newTab(startChromium(b), b, serve(b, m, Options{TimeLimit: 10 * time.Second}))
			time.Sleep(3 * time.Second) // Chromium is busy for a while after it starts
			var times []float64
			for i := 0; b.Loop(); i++ {
				page.await(`!planner.timer && state.shown`)
				_, share := math.Modf(float64(i) * math.Phi)
				times = append(times, evaluate[float64](page, fmt.Sprintf(`new Promise((resolve) => {
					const began = performance.now(), slider = byId("budget");
					state.html = {}; // or a part that is the same as before would not be drawn again
					new MutationObserver((_, observer) => {
						observer.disconnect();
						requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
					}).observe(byId("summary"), {childList: true});
					slider.value = %g;
					slider.dispatchEvent(new Event("input"));
				})`, m.Robots[0].EnergyBudget*(0.5+1.5*share))))
			}
			reportSpread(b, times)
		})
	}
}

// BenchmarkPan gives the time between frames while the map of 10,000 sites is dragged in a circle, a step a frame.
func BenchmarkPan(b *testing.B) {
	m := scatter(b, 10_000)
	m.Field.LengthScale, m.Robots[0].SampleMass = 2, 0.01
	address, size := writeReport(b, m, solve.Options{Deadline: time.Now().Add(3 * time.Second)})
	for _, zoom := range []int{1, 4} {
		b.Run(fmt.Sprint("zoom", zoom), func(b *testing.B) {
			page := newTab(startChromium(b), b, address)
			var times []float64
			for b.Loop() {
				times = append(times, evaluate[[]float64](page, fmt.Sprintf(`(async () => {
					const frame = () => new Promise(requestAnimationFrame), times = [];
					chart.fit();
					chart.zoomBy(%d);
					for (let i = 0; i < 10; i++) await frame();
					for (let i = 0, last = await frame(); i < 120; i++) {
						chart.pan(12 * Math.cos(i / 19), 12 * Math.sin(i / 19));
						const now = await frame();
						times.push(now - last);
						last = now;
					}
					return times;
				})()`, zoom))...)
			}
			reportSpread(b, times)
			b.ReportMetric(float64(size)/1e6, "MB")
		})
	}
}
