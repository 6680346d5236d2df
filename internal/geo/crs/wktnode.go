package crs

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// node is one KEYWORD[...] of well-known text, in version 1, ESRI's dialect or version 2. Its
// methods accept nil, as a node that holds nothing.
type node struct {
	keyword  string
	values   []string
	children []*node
}

func parseNode(text string, depth int) (n *node, rest string) {
	keyword, rest, found := strings.Cut(text, "[")
	if !found || depth > 32 {
		return nil, ""
	}
	n = &node{keyword: strings.ToUpper(strings.TrimSpace(keyword))}
	for {
		rest = strings.TrimLeft(rest, ", \t\r\n")
		end := strings.IndexAny(rest, `"[],`)
		switch {
		case end < 0:
			return nil, ""
		case rest[0] == ']':
			return n, rest[1:]
		case rest[end] == '"':
			var value string
			value, rest, _ = strings.Cut(rest[end+1:], `"`)
			n.values = append(n.values, value)
		case rest[end] == '[':
			var child *node
			if child, rest = parseNode(rest, depth+1); child == nil {
				return nil, ""
			}
			n.children = append(n.children, child)
		default:
			n.values, rest = append(n.values, strings.TrimSpace(rest[:end])), rest[end:]
		}
	}
}

func (n *node) is(keywords ...string) bool { return n != nil && slices.Contains(keywords, n.keyword) }

func (n *node) all(keywords ...string) []*node {
	if n == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(n.children), func(child *node) bool { return !child.is(keywords...) })
}

func (n *node) child(keywords ...string) *node {
	if children := n.all(keywords...); len(children) > 0 {
		return children[0]
	}
	return nil
}

func (n *node) text(i int) string {
	if n == nil || i >= len(n.values) {
		return ""
	}
	return n.values[i]
}

// number returns a value, NaN if it is no number, or absent if the node lacks it.
func (n *node) number(i int, absent float64) float64 {
	if n.text(i) == "" {
		return absent
	}
	value, err := strconv.ParseFloat(n.text(i), 64)
	if err != nil || math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

func (n *node) key() string { return NameKey(n.text(0)) }

// NameKey returns a name as lower-case letters and digits, since dialects differ in the rest. The table's
// generator files datums under it.
func NameKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '+' { // CH1903+ is not CH1903
			return unicode.ToLower(r)
		}
		return -1
	}, strings.TrimPrefix(name, "D_"))
}

// unit returns the metres or radians in the unit that a node or its first axis states.
func (n *node) unit(absent float64) float64 {
	keywords := []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT"}
	return n.child(keywords...).number(1, n.child("AXIS").child(keywords...).number(1, absent))
}
