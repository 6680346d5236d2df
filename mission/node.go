package mission

import (
	"iter"
	"math"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// node is a value in a mission's document. Its methods read it as one type, and refuse it if it is of another.
// A node that is absent reads as zero, unless the method takes a fallback.
type node struct{ document.Value }

func (v node) Get(key string) node   { return node{v.Value.Get(key)} }
func (v node) Find(path string) node { return node{v.Value.Find(path)} }
func (v node) isList() bool          { return v.Kind() == document.List }
func (v node) isObject() bool        { return v.Kind() == document.Object }

// has reports whether any of the keys is given.
func (v node) has(keys ...string) bool { return v.firstOf(keys...) != "" }

// firstOf returns the first of the keys that is given, or "".
func (v node) firstOf(keys ...string) string {
	for _, key := range keys {
		if v.Get(key).Given() {
			return key
		}
	}
	return ""
}

// check refuses err, if there is one, at this node.
func (v node) check(err error) {
	if err != nil {
		refuseAt(err, v.Fault)
	}
}

// shape lists the keys of one kind of object. The first `required` must be given.
type shape struct {
	keys     []string
	required int
	example  string
}

// expect refuses anything but an object of the shape.
func (v node) expect(s *shape) {
	if !v.isObject() {
		refuse(v.Fault("expected keys and values, found %s", v.Describe()).WithHint("write, say, %s", s.example))
	}
	if err := v.CheckKeys(s.keys, keyHint); err != nil {
		refuse(err)
	}
	for _, key := range s.keys[:s.required] {
		if !v.has(key) {
			refuse(v.Fault("%q is missing", key).WithHint("write, say, %s", s.example))
		}
	}
}

// givenAs reports whether v is given, and then expects the shape.
func (v node) givenAs(s *shape) bool {
	if v.Given() {
		v.expect(s)
	}
	return v.Given()
}

// members yields the keys and values of an object whose keys the user chooses.
func (v node) members(what, example string) iter.Seq2[document.Value, document.Value] {
	if v.Given() && !v.isObject() {
		refuse(v.Fault("expected %s, found %s", what, v.Describe()).WithHint("write, say, %s", example))
	}
	return v.Members()
}

// length returns that of v, which must be a list of at most limit entries.
func (v node) length(what string, limit int) int {
	if !v.isList() {
		refuse(v.Fault("expected a list of %s, found %s", what, v.Describe()).WithHint("start each entry with a dash, or put them in [ ]"))
	}
	count := v.Len()
	v.check(atMost(what, count, limit))
	return count
}

// list returns the entries of a list of at most limit.
func (v node) list(what string, limit int) []node {
	if !v.Given() {
		return nil
	}
	entries := make([]node, v.length(what, limit))
	for i, entry := range v.Items() {
		entries[i] = node{entry}
	}
	return entries
}

// oneOrList is list where a lone entry needs no brackets.
func (v node) oneOrList(what string, limit int) []node {
	if v.Given() && !v.isList() {
		return []node{v}
	}
	return v.list(what, limit)
}

func (v node) text() string {
	if v.Given() && !v.Scalar() {
		refuse(v.Fault("expected a word or a text, found %s", v.Describe()).WithHint("put text that has brackets or colons in quotes"))
	}
	return v.Text()
}

func (v node) flag() bool {
	word := strings.ToLower(v.Text())
	yes, no := word == "true" || word == "yes" || word == "on", word == "false" || word == "no" || word == "off"
	if v.Given() && !yes && !no {
		refuse(v.Fault("expected true or false, found %s", v.Describe()).WithHint("write true or false"))
	}
	return yes
}

func (v node) number() float64 { return v.numberOr(0) }

func (v node) numberOr(fallback float64) float64 {
	if !v.Given() {
		return fallback
	}
	number, ok := v.Number()
	if !ok {
		refuse(v.Fault("must be a finite number, not %s", v.Describe()).WithHint("write digits with a decimal point, such as 0.25 or 1e-3"))
	}
	return number
}

func (v node) isNumber() bool {
	_, ok := v.Number()
	return ok
}

func (v node) whole() int { return v.wholeOr(0) }

func (v node) wholeOr(fallback int) int {
	number := v.numberOr(float64(fallback))
	if number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
		refuse(v.Fault("must be a whole number of a sensible size, not %s", v.Describe()).WithHint("write, say, 3"))
	}
	return int(number)
}

// quantity reads a number that may have a unit, into the dimension's base unit.
func (v node) quantity(dimension units.Dimension) float64 {
	if number, plain := v.Number(); plain || !v.Given() {
		return number
	}
	value, err := dimension.Parse(v.Text())
	if err != nil {
		refuse(v.Fault("must be %s, not %s: %v", dimension.Name, v.Describe(), err).
			WithHint("write a finite number, alone or with a unit such as %s", dimension.Names()))
	}
	return value
}

// hasUnit reports whether a quantity is written with a unit.
func (v node) hasUnit() bool { return v.Given() && !v.isNumber() }

func (v node) optional(dimension units.Dimension) *float64 {
	if !v.Given() {
		return nil
	}
	return new(v.quantity(dimension))
}

func (v node) optionalNumber() *float64 {
	if !v.Given() {
		return nil
	}
	return new(v.number())
}

// notNegative returns the value that was read from v, unless it is below 0.
func (v node) notNegative(value float64) float64 {
	if value < 0 {
		v.check(negative(v.Text()))
	}
	return value
}

// aboveZero is notNegative for the keys whose 0 in a Mission means "not stated", and so cannot be written.
func (v node) aboveZero(value float64) float64 {
	if v.Given() && value <= 0 {
		refuse(v.Fault("must be above 0, but is %s", v.Text()).WithHint("give a positive number, or leave the key out"))
	}
	return value
}

func (v node) positiveNumber() float64                    { return v.aboveZero(v.number()) }
func (v node) positiveWhole() int                         { return int(v.aboveZero(float64(v.whole()))) }
func (v node) positiveQuantity(d units.Dimension) float64 { return v.aboveZero(v.quantity(d)) }
