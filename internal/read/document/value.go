package document

import (
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Value is one place in a document.
type Value struct {
	tree  *tree
	index int
	// missing marks a key that is not there. The index is then that of the object which lacks it.
	missing bool
}

// Kind returns the value's shape.
func (v Value) Kind() Kind {
	if v.missing || v.tree == nil {
		return Absent
	}
	if kind := v.tree.nodes[v.index].kind(); kind != escaped {
		return kind
	}
	return Quoted
}

// Given reports whether the value is there and is not null.
func (v Value) Given() bool { return v.Kind() != Absent }

// Scalar reports whether the value is a number, a word or a text.
func (v Value) Scalar() bool { return v.Kind() == Bare || v.Kind() == Quoted }

// Bytes returns a scalar's text as it was typed, without quotes. The caller must not change it.
func (v Value) Bytes() []byte {
	if !v.Scalar() {
		return nil
	}
	return v.tree.bytes(v.index)
}

// Text is Bytes as a string.
func (v Value) Text() string { return string(v.Bytes()) }

func (t *tree) bytes(index int) []byte {
	n := t.nodes[index]
	start, end := int(n.start), int(n.start)+n.size()
	if n.kind() == escaped {
		var text string
		if json.Unmarshal(t.text[start-1:end+1], &text) == nil {
			return []byte(text)
		}
	}
	return t.text[start:end]
}

// is reports whether a scalar has the text. Most keys that differ do so in length, which is quick to see.
func (t *tree) is(index int, text string) bool {
	n := t.nodes[index]
	return (n.size() == len(text) || n.kind() == escaped) && string(t.bytes(index)) == text
}

// Number returns a scalar that is written as a finite decimal number, quoted or not.
func (v Value) Number() (float64, bool) {
	text := v.Bytes()
	if len(text) == 0 || numberLength(text) != len(text) {
		return 0, false
	}
	number, err := strconv.ParseFloat(string(text), 64)
	return number, err == nil
}

// next returns the index that follows a value and all that is inside it.
func (t *tree) next(index int) int {
	if n := t.nodes[index]; n.kind() == List || n.kind() == Object {
		return index + 1 + n.size()
	}
	return index + 1
}

// Items yields a list's values in order. Any other kind has none.
func (v Value) Items() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		if v.Kind() != List {
			return
		}
		count, end := 0, v.tree.next(v.index)
		for at := v.index + 1; at < end && yield(count, Value{tree: v.tree, index: at}); at = v.tree.next(at) {
			count++
		}
	}
}

// Len returns the number of values in a list.
func (v Value) Len() int {
	count := 0
	for range v.Items() {
		count++
	}
	return count
}

// Members yields an object's keys and values in order. Any other kind has none.
func (v Value) Members() iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) {
		if v.Kind() != Object {
			return
		}
		end := v.tree.next(v.index)
		for at := v.index + 1; at < end; at = v.tree.next(at + 1) {
			if !yield(Value{tree: v.tree, index: at}, Value{tree: v.tree, index: at + 1}) {
				return
			}
		}
	}
}

// Get returns the value of an object's key. It is Absent where there is none.
func (v Value) Get(key string) Value {
	if v.Kind() == Object {
		t := v.tree
		for at, end := v.index+1, t.next(v.index); at < end; at = t.next(at + 1) {
			if t.is(at, key) {
				return Value{tree: t, index: at + 1}
			}
		}
	}
	return Value{tree: v.tree, index: v.index, missing: true}
}

// CheckKeys reports the first key of an object that is repeated or is none of keys, which are at most 64.
// The first of hints that has something to say of an unknown key gives the error's hint.
func (v Value) CheckKeys(keys []string, hints ...func(name string, keys []string) string) *fault.Error {
	var seen uint64
	for key := range v.Members() {
		name := v.tree.bytes(key.index)
		known := slices.IndexFunc(keys, func(k string) bool { return k == string(name) })
		if known < 0 {
			return v.unknownKey(key, string(name), keys, hints)
		}
		if seen&(1<<known) != 0 {
			return key.Fault("the key %q is given twice", name).At("%s", v.Path()).
				WithHint("it is also on line %d; keep one", v.Get(keys[known]).Line())
		}
		seen |= 1 << known
	}
	return nil
}

func (v Value) unknownKey(key Value, name string, keys []string, hints []func(string, []string) string) *fault.Error {
	err := key.Fault("unknown key %.60q", name).At("%s", v.Path())
	if before, _, glued := strings.Cut(name, ":"); glued && slices.Contains(keys, before) {
		return err.WithHint("put a space after the colon")
	}
	if name != "" && numberLength([]byte(name)) == len(name) {
		return err.WithHint("write numbers with a decimal point and no commas")
	}
	const longest = 100
	for _, hint := range hints {
		if err.Hint = hint(name[:min(len(name), longest)], keys); err.Hint != "" {
			return err
		}
	}
	near := fault.Nearest(name, keys)
	if part := slices.IndexFunc(keys, func(k string) bool { return len(name) > 3 && strings.Contains(k, name) }); near == "" && part >= 0 {
		near = keys[part]
	}
	if near != "" {
		return err.WithHint("did you mean %q?", near)
	}
	return err.WithHint("the keys here are %s", strings.Join(keys, ", "))
}

// Path returns the way to the value from the root, such as robots[0].mass.
func (v Value) Path() string {
	var path strings.Builder
	holds := func(outer Value) bool { return v.index < v.tree.next(outer.index) }
	for at := (Value{tree: v.tree}); at.index < v.index; {
		for i, item := range at.Items() {
			if holds(item) {
				fmt.Fprintf(&path, "[%d]", i)
				at = item
				break
			}
		}
		if at.index == v.index {
			break
		}
		for key, value := range at.Members() {
			if holds(value) {
				fmt.Fprintf(&path, ".%.60s", key.Bytes())
				at = value
				break
			}
		}
	}
	return strings.TrimPrefix(path.String(), ".")
}

// Find follows a path as Path writes it, as far as it leads.
func (v Value) Find(path string) Value {
	for step := range strings.FieldsFuncSeq(path, func(c rune) bool { return c == '.' || c == '[' }) {
		next := v.Get(step)
		if wanted, err := strconv.Atoi(strings.TrimSuffix(step, "]")); err == nil {
			for i, item := range v.Items() {
				if i == wanted {
					next = item
					break
				}
			}
		}
		if next.missing {
			break
		}
		v = next
	}
	return v
}

func (v Value) position() position {
	if v.tree.positions != nil {
		return v.tree.positions[v.index]
	}
	n := v.tree.nodes[v.index]
	if n.kind() == Quoted || n.kind() == escaped {
		n.start--
	}
	return positionOf(v.tree.text, int(n.start))
}

// Line returns the line that the value starts on.
func (v Value) Line() int { return v.position().line }

// Fault returns an error that points at the value, or at the object that lacks it.
func (v Value) Fault(format string, args ...any) *fault.Error {
	return faultAt(v.tree.file, v.position(), format, args...).At("%s", v.Path())
}

// Describe names the value for a message.
func (v Value) Describe() string {
	switch v.Kind() {
	case Absent:
		return "nothing"
	case List:
		return "a list"
	case Object:
		return "keys and values"
	default:
		return fmt.Sprintf("%.60q", v.Bytes())
	}
}
