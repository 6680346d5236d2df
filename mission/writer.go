package mission

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"
)

// writer appends JSON with one entry of a list to a line, so that people can read and edit it.
// Its methods take a key, which is empty for an entry of a list.
type writer struct {
	data []byte
	// comma says that a value has just ended, and indent is the white space before the next.
	comma  bool
	indent string
	// mayNameFiles says that a raster's file would load onto the same plane again.
	mayNameFiles bool
}

// line puts the next key on a line of its own.
func (w *writer) line() *writer {
	w.indent = "\n  "
	return w
}

func (w *writer) open(key, bracket string) *writer {
	if w.comma {
		w.data, w.indent = append(w.data, ','), cmp.Or(w.indent, " ")
	}
	w.data, w.comma, w.indent = append(w.data, w.indent...), false, ""
	if key != "" {
		w.data = append(appendQuoted(w.data, key), ": "...)
	}
	w.data = append(w.data, bracket...)
	return w
}

func (w *writer) close(bracket string) *writer {
	w.data, w.comma = append(w.data, bracket...), true
	return w
}

func (w *writer) object(key string) *writer     { return w.open(key, "{") }
func (w *writer) end() *writer                  { return w.close("}") }
func (w *writer) raw(key, value string) *writer { return w.open(key, "").close(value) }

func (w *writer) text(key, value string) *writer {
	w.data = appendQuoted(w.raw(key, "").data, value)
	return w
}

func appendQuoted(data []byte, text string) []byte {
	// Most are plain words, and a million edges have five million of them.
	if !strings.ContainsFunc(text, func(c rune) bool { return c != '_' && (c < 'a' || c > 'z') && (c < '0' || c > '9') }) {
		return append(append(append(data, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) //nolint:errchkjson // A string always marshals.
	return append(data, quoted...)
}

func (w *writer) number(key string, value float64) *writer { return w.raw(key, formatNumber(value)) }

// formatNumber gives the shortest text that reads back the same, with an exponent only where digits would sprawl.
func formatNumber(value float64) string {
	if size := max(value, -value); size != 0 && (size < 1e-6 || size > 1e15) {
		return strconv.FormatFloat(value, 'e', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func (w *writer) optional(key string, value *float64) *writer {
	if value != nil {
		w.number(key, *value)
	}
	return w
}

func (w *writer) unlessZero(key string, value float64) *writer {
	if value != 0 {
		w.number(key, value)
	}
	return w
}

func (w *writer) unlessEmpty(key, value string) *writer {
	if value != "" {
		w.text(key, value)
	}
	return w
}

// flag writes nothing for false.
func (w *writer) flag(key string, set bool) *writer {
	if set {
		w.raw(key, "true")
	}
	return w
}

func (w *writer) pair(key string, p Point) *writer {
	return w.open(key, "[").number("", p.X).number("", p.Y).close("]")
}

func (w *writer) place(p Point) *writer { return w.number("x", p.X).number("y", p.Y) }

func (w *writer) points(key string, points []Point) {
	w.open(key, "[")
	for _, p := range points {
		w.pair("", p)
	}
	w.close("]")
}

func (w *writer) texts(key string, texts []string) {
	w.open(key, "[")
	for _, text := range texts {
		w.text("", text)
	}
	w.close("]")
}

// writeList writes nothing for a nil list.
func writeList[T any](w *writer, key string, list []T, write func(T)) {
	if list == nil {
		return
	}
	w.line().open(key, "[")
	for _, entry := range list {
		w.indent = "\n    "
		write(entry)
	}
	w.close("\n  ]")
}
