package web

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// hung is far beyond any wait of a working page. It only keeps a broken one from stalling the run.
const hung = time.Minute

// tab is a page in headless Chromium. Its test fails on any console message, and on any request that leaves the page.
type tab struct {
	tb  testing.TB
	ctx context.Context
}

func chromium(tb testing.TB) string {
	tb.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	tb.Skip("skipped: Chromium is not on the PATH")
	return ""
}

// startChromium starts a browser for the length of a test, and returns the context to open tabs in.
func startChromium(tb testing.TB) context.Context {
	tb.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium(tb)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // as root, Chromium does not start otherwise
	}
	ctx, stop := context.WithTimeout(context.Background(), 5*hung)
	ctx, stopAllocator := chromedp.NewExecAllocator(ctx, options...)
	ctx, stopBrowser := chromedp.NewContext(ctx)
	tb.Cleanup(func() {
		_ = chromedp.Cancel(ctx) // the stops below end what is left
		stopBrowser()
		stopAllocator()
		stop()
	})
	must(tb, chromedp.Do(ctx))
	return ctx
}

func newTab(browser context.Context, tb testing.TB, address string) *tab {
	tb.Helper()
	ctx, closeTab := chromedp.NewContext(browser)
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	var watchers sync.WaitGroup
	watchers.Go(func() {
		for message, err := range messages {
			// Chromium logs the status of a refused download, which the page handles.
			if err == nil && !strings.Contains(fmt.Sprint(message), "status of 422") {
				tb.Errorf("console: %s", message)
			}
		}
	})
	watchers.Go(func() {
		for event, err := range requests {
			if err == nil && !strings.HasPrefix(event.Request.URL, address) && !strings.HasPrefix(event.Request.URL, "data:") {
				tb.Errorf("the page asks for %s", event.Request.URL)
			}
		}
	})
	tb.Cleanup(func() {
		closeTab()
		watchers.Wait()
	})
	page := &tab{tb, ctx}
	page.do(chromedp.EmulateViewport(1366, 820), chromedp.Navigate(address))
	return page
}

func fileAddress(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

func (t *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	t.tb.Helper()
	must(t.tb, chromedp.Do(t.ctx, steps...))
}

func evaluate[T any](t *tab, expression string) T {
	t.tb.Helper()
	value, err := chromedp.Run(t.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	must(t.tb, err)
	return value
}

// want fails the test unless each expression is true now.
func (t *tab) want(expressions ...string) {
	t.tb.Helper()
	for _, expression := range expressions {
		if !evaluate[bool](t, "Boolean("+expression+")") {
			t.tb.Errorf("not so: %s", expression)
		}
	}
}

// await waits until an expression is true.
func (t *tab) await(expression string) {
	t.tb.Helper()
	for began := time.Now(); !evaluate[bool](t, "Boolean("+expression+")"); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > hung {
			t.tb.Fatalf("never so: %s", expression)
		}
	}
}

// press sends keys to the element that a selector finds.
func (t *tab) press(selector, keys string) {
	t.tb.Helper()
	t.do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
}

// pixel returns where a place of the mission, given in JavaScript, is on the screen.
func (t *tab) pixel(place string) (x, y float64) {
	t.tb.Helper()
	at := evaluate[[]float64](t, `((at, box) => [at.x + box.left, at.y + box.top])(chart.toWindow(`+place+`), chart.viewport.getBoundingClientRect())`)
	return at[0], at[1]
}
