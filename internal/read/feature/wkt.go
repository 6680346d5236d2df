package feature

import (
	"errors"
	"strings"

	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var errWKT = errors.New("this is not a geometry in well-known text, such as POINT (5.7 50.9)")

// readWKT reads the rows' geometries from a column of well-known text, which may start with PostGIS's "SRID=4326;".
func (l *layer) readWKT(rows []int, column int) (err error) {
	t := l.Attributes
	l.geometries = make([]geometry, len(t.Rows))
	code := ""
	for _, row := range rows {
		text := strings.ToLower(t.Cell(row, column))
		if table.IsMissing(text) {
			continue
		}
		if prefix, rest, found := strings.Cut(text, ";"); found && strings.HasPrefix(prefix, "srid=") {
			if code != "" && code != prefix[len("srid="):] {
				return t.Fault(row, column, "the rows are not all in one coordinate system")
			}
			code, text = prefix[len("srid="):], rest
		}
		scanner := wktScanner{text}
		err := scanner.geometry(&l.geometries[row], 0)
		if err == nil && strings.TrimSpace(scanner.rest) != "" {
			err = errWKT
		}
		if err != nil {
			return t.Fault(row, column, "%v", err)
		}
	}
	if code != "" && code != "0" {
		l.CRS, err = crs.Parse(code)
	}
	return err
}

type wktScanner struct {
	rest string
}

// take passes a bracket or a comma if it comes next.
func (s *wktScanner) take(sign string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimLeft(s.rest, " \t\n"), sign)
	return found
}

// words passes and returns all before the next bracket or comma.
func (s *wktScanner) words() []string {
	end := strings.IndexAny(s.rest, "(),")
	if end < 0 {
		end = len(s.rest)
	}
	words := strings.Fields(s.rest[:end])
	s.rest = s.rest[end:]
	return words
}

// list reads items in brackets, with commas between.
func (s *wktScanner) list(depth int, item func() error) error {
	if depth > deepest || !s.take("(") {
		return errWKT
	}
	for more := true; more; more = s.take(",") {
		if err := item(); err != nil {
			return err
		}
	}
	if !s.take(")") {
		return errWKT
	}
	return nil
}

func (s *wktScanner) geometry(g *geometry, depth int) error {
	words := s.words()
	if len(words) == 0 {
		return errWKT
	} else if words[len(words)-1] == "empty" {
		return nil
	}
	tagged := strings.Join(words, "")
	kind := strings.TrimRight(tagged, "zm")
	if kind == "geometrycollection" {
		return s.list(depth, func() error { return s.geometry(g, depth+1) })
	}
	coordinates, err := s.coordinates(tagged[len(kind):] == "m", depth)
	if err != nil {
		return err
	}
	return g.add(kind, coordinates)
}

// coordinates reads a position or a list. In a measured position, the third number is no height.
func (s *wktScanner) coordinates(measured bool, depth int) ([]any, error) {
	var items []any
	for i, word := range s.words() {
		value, err := table.ParseFinite(word)
		if err != nil {
			return nil, err
		}
		if i < 2 || !measured {
			items = append(items, value)
		}
	}
	if items != nil {
		return items, nil
	}
	err := s.list(depth, func() error {
		item, err := s.coordinates(measured, depth+1)
		items = append(items, item)
		return err
	})
	return items, err
}
