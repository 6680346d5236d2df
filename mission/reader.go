package mission

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// reader turns a document's values into Go's. It keeps the first error, and gives zero values after it.
type reader struct {
	m   *Mission
	dir string
	err error

	// stated is the system that the key crs names, and fixedPlane says that the key plane is given.
	stated     *crs.System
	fixedPlane bool
	layers     []*layer
	rasters    []*raster.File
	relief     *relief
	stops      stops
	fields     []*draftField
	// columns names the covariates that places carry themselves.
	columns []string
	// onGround says that some robot is neither a boat nor a copter.
	onGround bool
	// area and keepOut are set once their polygons are on the plane.
	area, keepOut *geo.Region
}

// keep records err unless it is nil or comes after another, and reports whether all is still well.
func (r *reader) keep(err error) bool {
	if r.err == nil {
		r.err = err
	}
	return r.err == nil
}

// failure is an error that was just recorded. It is empty when an earlier one stands.
type failure struct{ err *Error }

func (f failure) hint(format string, args ...any) {
	if f.err != nil {
		f.err.Hint = fmt.Sprintf(format, args...)
	}
}

func (r *reader) fail(at document.Value, format string, args ...any) failure {
	if r.err != nil {
		return failure{}
	}
	err := at.Fault(format, args...)
	r.err = err
	return failure{err}
}

// failWith records err at a value, unless it already names a file.
func (r *reader) failWith(at document.Value, err error) {
	var known *Error
	switch {
	case !errors.As(err, &known):
		r.fail(at, "%v", err)
	case known.File == "":
		r.fail(at, "%s", known.Message).hint("%s", known.Hint)
	default:
		r.keep(err)
	}
}

// failInFile records an error of a file that v names. One that is not there is the mission's fault, and gets its line.
func (r *reader) failInFile(v document.Value, path string, err error) {
	if _, missing := os.Stat(path); errors.Is(missing, fs.ErrNotExist) && r.dir != "" {
		r.fail(v, "there is no file %s", path).hint("paths are relative to the mission file")
	}
	r.failWith(v, err)
}

func (r *reader) warnAll(warnings []string) {
	for _, warning := range warnings {
		r.warn("%s", warning)
	}
}

func (r *reader) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(r.m.Warnings, warning) {
		r.m.Warnings = append(r.m.Warnings, warning)
	}
}

// shape lists the keys of one kind of object. The first `required` must be given.
type shape struct {
	keys     []string
	required int
	example  string
}

// object reports whether v is a sound object of the shape.
func (r *reader) object(v document.Value, s *shape) bool {
	if r.err != nil {
		return false
	}
	if v.Kind() != document.Object {
		r.fail(v, "expected keys and values, found %s", v.Describe()).hint("write, say, %s", s.example)
		return false
	}
	if err := v.CheckKeys(s.keys, keyHint); err != nil {
		return r.keep(err)
	}
	for _, key := range s.keys[:s.required] {
		if !v.Get(key).Given() {
			r.fail(v, "%q is missing", key).hint("write, say, %s", s.example)
		}
	}
	return r.err == nil
}

// warnOfBlanks names the keys of an object that have no value, since a limit may thus have been lost.
func (r *reader) warnOfBlanks(v document.Value) {
	for _, value := range v.Members() {
		if !value.Given() {
			r.warn("%s on line %d has no value, and counts as left out", value.Path(), value.Line())
		}
	}
}

// list returns the length of v, which must be a list of at most limit entries.
func (r *reader) list(v document.Value, what string, limit int) int {
	count := v.Len()
	if v.Kind() != document.List {
		r.fail(v, "expected a list of %s, found %s", what, v.Describe()).hint("start each entry with a dash, or put them in [ ]")
	} else if count > limit {
		r.failWith(v, tooMany(what, count, limit))
		return 0
	}
	return count
}

func (r *reader) text(v document.Value) string {
	if v.Given() && !v.Scalar() {
		r.fail(v, "expected a word or a text, found %s", v.Describe()).hint("put text that has brackets or colons in quotes")
	}
	return v.Text()
}

func (r *reader) flag(v document.Value, fallback bool) bool {
	if !v.Given() {
		return fallback
	}
	switch strings.ToLower(v.Text()) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		r.fail(v, "expected true or false, found %s", v.Describe()).hint("write true or false")
	}
	return false
}

func (r *reader) number(v document.Value, fallback float64) float64 {
	if !v.Given() {
		return fallback
	}
	number, ok := v.Number()
	if !ok {
		r.fail(v, "must be a finite number, not %s", v.Describe()).hint("write digits with a decimal point, such as 0.25 or 1e-3")
	}
	return number
}

func (r *reader) whole(v document.Value, fallback int) int {
	number := r.number(v, float64(fallback))
	if number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		r.fail(v, "must be a whole number of a sensible size, not %s", v.Describe()).hint("write, say, 3")
		return fallback
	}
	return int(number)
}

// quantity reads a number that may have a unit, into the dimension's base unit. It is 0 when absent.
func (r *reader) quantity(v document.Value, dimension units.Dimension) float64 {
	if number, plain := v.Number(); plain || !v.Given() {
		return number
	}
	value, err := dimension.Parse(v.Text())
	if err != nil {
		r.fail(v, "must be %s, not %s: %v", dimension.Name, v.Describe(), err).
			hint("write a finite number, alone or with a unit such as %s", dimension.Names())
	}
	return value
}

func (r *reader) optional(v document.Value, dimension units.Dimension) *float64 {
	if !v.Given() {
		return nil
	}
	return new(r.quantity(v, dimension))
}

func (r *reader) optionalNumber(v document.Value) *float64 {
	if !v.Given() {
		return nil
	}
	return new(r.number(v, 0))
}

// hasUnit reports whether a quantity is written with a unit.
func hasUnit(v document.Value) bool {
	_, plain := v.Number()
	return v.Given() && !plain
}

// path returns the file that v names, and notes it among the mission's.
func (r *reader) path(v document.Value) string {
	path := filepath.FromSlash(r.text(v))
	if path == "" {
		r.fail(v, "expected the name of a file").hint("paths are relative to the mission file")
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.dir, path)
	}
	r.noteFiles([]string{path})
	return path
}

func (r *reader) noteFiles(paths []string) {
	for _, path := range paths {
		if !slices.Contains(r.m.Files, path) {
			r.m.Files = append(r.m.Files, path)
		}
	}
}
