package document

import (
	"bytes"
	"encoding/json"
	"unicode"
	"unicode/utf8"
)

// jsonScanner fills a tree in one pass, without copying any text.
type jsonScanner struct {
	tree
	at int
}

func parseJSON(file string, data []byte) (Value, error) {
	nodes := 1
	for _, beforeNode := range []byte(",:[{") {
		nodes += bytes.Count(data, []byte{beforeNode})
	}
	if nodes > maxJSONNodes {
		return Value{}, TooLarge(file)
	}
	s := &jsonScanner{tree: tree{file: file, text: data, nodes: make([]node, 0, nodes)}}
	if err := s.value(0); err != nil {
		return Value{}, err
	}
	if s.peek(); s.at < len(data) {
		return Value{}, s.unexpected("the end of the file")
	}
	return Value{tree: &s.tree}, nil
}

// peek skips white space and returns the next byte, or 0 at the end.
func (s *jsonScanner) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; c != ' ' && c != '\n' && c != '\r' && c != '\t' {
			return c
		}
	}
	return 0
}

func (s *jsonScanner) value(depth int) error {
	switch s.peek() {
	case '{':
		return s.container(Object, '}', depth)
	case '[':
		return s.container(List, ']', depth)
	case '"':
		return s.quoted()
	default:
		return s.bare()
	}
}

func (s *jsonScanner) container(kind Kind, closer byte, depth int) error {
	if depth >= maxDepth {
		return faultAt(s.file, positionOf(s.text, s.at), "values are nested more than %d deep", maxDepth)
	}
	index, start := len(s.nodes), s.at
	s.nodes = append(s.nodes, node{})
	s.at++
	for more := s.peek() != closer; more; {
		if kind == Object {
			if err := s.key(); err != nil {
				return err
			}
		}
		if err := s.value(depth + 1); err != nil {
			return err
		}
		switch s.peek() {
		case ',':
			s.at++
		case closer:
			more = false
		default:
			return s.unexpected("a comma or " + string(closer))
		}
	}
	s.at++
	s.nodes[index] = newNode(kind, start, len(s.nodes)-index-1)
	return nil
}

func (s *jsonScanner) key() error {
	if s.peek() != '"' {
		return s.unexpected("a key in double quotes")
	}
	if err := s.quoted(); err != nil {
		return err
	}
	if s.peek() != ':' {
		return s.unexpected("a colon")
	}
	s.at++
	return nil
}

func (s *jsonScanner) quoted() error {
	text, start, kind := s.text, s.at+1, Quoted
	for at := start; at < len(text) && text[at] >= ' '; at++ {
		switch text[at] {
		case '\\':
			kind = escaped
			at++
		case '"':
			if kind == escaped && !json.Valid(text[start-1:at+1]) {
				return faultAt(s.file, positionOf(text, s.at), "this text has a backslash that starts no escape").
					WithHint(`in a path write / or \\ for each \`)
			}
			s.nodes, s.at = append(s.nodes, newNode(kind, start, at-start)), at+1
			return nil
		}
	}
	return faultAt(s.file, positionOf(text, s.at), "this text has no closing quote on its line")
}

// wordLength returns the length of the JSON word that text starts with, or 0.
// It also takes the NaN and Infinity that Python writes, so that they are refused by their key's name.
func wordLength(text []byte) int {
	for _, word := range []string{"true", "false", "null", "NaN", "Infinity", "-Infinity"} {
		if rest, found := bytes.CutPrefix(text, []byte(word)); found && (len(rest) == 0 || !isWordByte(rest[0])) {
			return len(word)
		}
	}
	return 0
}

func isWordByte(c byte) bool {
	return c == '_' || c < utf8.RuneSelf && unicode.In(rune(c), unicode.Letter, unicode.Digit)
}

func (s *jsonScanner) bare() error {
	rest := s.text[s.at:]
	size := numberLength(rest)
	if size == 0 {
		size = wordLength(rest)
	}
	if size == 0 {
		return s.unexpected("a value")
	}
	kind := Bare
	if rest[0] == 'n' {
		kind = Absent
	}
	s.nodes = append(s.nodes, newNode(kind, s.at, size))
	s.at += size
	return nil
}

func (s *jsonScanner) unexpected(wanted string) error {
	at := positionOf(s.text, s.at)
	if s.at >= len(s.text) {
		return faultAt(s.file, at, "not valid JSON: the file ends where %s should follow", wanted).WithHint("is it cut short?")
	}
	found, _ := utf8.DecodeRune(s.text[s.at:])
	err := faultAt(s.file, at, "not valid JSON: expected %s, found %q", wanted, found)
	switch {
	case found == '/' || found == '#':
		return err.WithHint("JSON has no comments; YAML does")
	case (found == '}' || found == ']') && bytes.HasSuffix(bytes.TrimSpace(s.text[:s.at]), []byte(",")):
		return err.WithHint("remove the comma before it")
	}
	return err.WithHint("check the commas, brackets and double quotes up to here")
}

// numberLength returns the length of the decimal number that text starts with, or 0.
func numberLength(text []byte) int {
	at := 0
	sign := func() {
		if at < len(text) && (text[at] == '-' || text[at] == '+') {
			at++
		}
	}
	digits := func() bool {
		from := at
		for at < len(text) && '0' <= text[at] && text[at] <= '9' {
			at++
		}
		return at > from
	}
	sign()
	found := digits()
	if at < len(text) && text[at] == '.' {
		at++
		found = digits() || found
	}
	if !found {
		return 0
	}
	length := at
	if at < len(text) && (text[at] == 'e' || text[at] == 'E') {
		at++
		if sign(); digits() {
			length = at
		}
	}
	return length
}
