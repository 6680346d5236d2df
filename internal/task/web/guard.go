package web

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/export/preflight"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

const (
	mostBodyBytes   = 1 << 20
	mostHeaderBytes = 64 << 10
	// patience is how long a client may take to send a request, or to accept one part of an answer.
	patience = 10 * time.Second

	policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)

// refusal is an error with its own HTTP status.
type refusal struct {
	status int
	reason string
}

func (r *refusal) Error() string { return r.reason }

// guard lets through only what the page itself, or a program on this machine, would send.
func guard(next http.Handler) http.Handler {
	return handler(func(w http.ResponseWriter, r *http.Request) error {
		for name, value := range map[string]string{
			"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin", "Cache-Control": "no-store",
		} {
			w.Header().Set(name, value)
		}
		// Another name means that a site has pointed its own at this machine. Any port will do, for tunnels.
		if host := (&url.URL{Host: r.Host}).Hostname(); !slices.Contains([]string{"127.0.0.1", "localhost", "::1"}, strings.ToLower(host)) {
			return &refusal{http.StatusForbidden, "the Host must be 127.0.0.1 or localhost"}
		}
		// Browsers leave Origin off a plain GET, but then say where it comes from. A link to the page is harmless.
		origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
		followsLink := r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Dest") == "document"
		if origin != "" && origin != "http://"+r.Host || (site == "cross-site" || site == "same-site") && !followsLink {
			return &refusal{http.StatusForbidden, "requests from other sites are refused"}
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// handler answers a request, or returns an error before it has written anything.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		status, body := failureOf(err)
		writeJSON(w, status, body)
	}
}

// failure has the shape of the command line's errors under --json.
type failure struct {
	Status string `json:"status"`
	Reason string `json:"reason"`
	Place  string `json:"place,omitempty"`
	Hint   string `json:"hint,omitempty"`
}

func failureOf(err error) (int, failure) {
	status, body := http.StatusInternalServerError, failure{Status: "error", Reason: err.Error()}
	if refused, ok := errors.AsType[*refusal](err); ok {
		status = refused.status
	} else if bad, ok := errors.AsType[*fault.Error](err); ok {
		status, body.Reason, body.Place, body.Hint = http.StatusBadRequest, bad.Message, bad.Place, bad.Hint
	} else if unsafe, ok := errors.AsType[*preflight.Failure](err); ok {
		status, body = http.StatusUnprocessableEntity, failure{Status: "unsafe", Reason: "the file of " + unsafe.Vehicle + " is not safe: " + unsafe.Problem, Hint: unsafe.Hint}
	} else if impossible, ok := errors.AsType[*solve.Infeasible](err); ok {
		// That no plan exists is an answer like any other, and no fault of the request.
		status, body.Status, body.Reason = http.StatusOK, string(plan.Infeasible), impossible.Reason
	} else if errors.Is(err, context.Canceled) {
		status, body.Reason = http.StatusConflict, "a newer request took over"
	} else if errors.Is(err, solve.ErrNoPlan) {
		status, body.Status = http.StatusOK, "unknown"
	}
	return status, body
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a client that has left needs no word
}

// readJSON reads a request's body, which must be one JSON document without unknown keys.
func readJSON(w http.ResponseWriter, r *http.Request, into any) error {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return &refusal{http.StatusUnsupportedMediaType, "the Content-Type must be application/json"}
	}
	// The deadline is lifted again, or it would end the search too. Not every writer has deadlines.
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(patience))
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, mostBodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return &refusal{http.StatusRequestEntityTooLarge, "the request is larger than 1 MiB"}
	} else if err != nil {
		return &refusal{http.StatusBadRequest, "the request did not arrive whole"}
	}
	_ = control.SetReadDeadline(time.Time{})
	if err := decodeStrictly(body, into); err != nil {
		return fault.New("", "cannot read the request: %.200s", strings.TrimPrefix(err.Error(), "json: ")).WithHint("docs/serve.md describes it")
	}
	return nil
}

// hold takes a one-place semaphore, unless ctx ends first. The function returned gives it back.
func hold(ctx context.Context, semaphore chan struct{}) (release func(), err error) {
	select {
	case semaphore <- struct{}{}:
		return func() { <-semaphore }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
