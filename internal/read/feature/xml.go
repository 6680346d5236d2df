package feature

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/userfile"
)

// element is a node of an XML document, with its name in lower case and without its namespace.
type element struct {
	name       string
	line       int
	attributes []xml.Attr
	text       []byte
	children   []*element
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.attributes {
		if strings.EqualFold(attribute.Name.Local, name) {
			return attribute.Value
		}
	}
	return ""
}

// all returns the elements of a name at any depth below e, but not those inside each other.
func (e *element) all(name string) []*element {
	var found []*element
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		} else {
			found = append(found, child.all(name)...)
		}
	}
	return found
}

// value returns the text of the first child of a name.
func (e *element) value(name string) string {
	for _, child := range e.children {
		if child.name == name {
			return strings.TrimSpace(string(child.text))
		}
	}
	return ""
}

// parseXML reads KML or GPX.
func (l *layer) parseXML(data []byte) error {
	head, _ := userfile.Decode(l.File, data[:min(len(data), 4096)])
	switch head = strings.ToLower(head); {
	case strings.Contains(head, "<gpx"):
		return l.parseGPX(data)
	case strings.Contains(head, "<kml"), strings.Contains(head, "<placemark"):
		return l.parseKML(data)
	case strings.Contains(head, "<html"):
		return l.fault("this is a web page").WithHint("download the data file itself, and not the page that shows it")
	}
	return errNotBuiltIn
}

// parseDocument forgives a bare "&" and HTML's entities, which hand-written descriptions hold.
func (l *layer) parseDocument(data []byte) (root *element, err error) {
	text, err := l.decode(data, declaredEncoding(data))
	if err != nil {
		return nil, err
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	open := []*element{{}}
	for count := 0; ; {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = errors.New(syntax.Msg)
		}
		switch {
		case errors.Is(err, io.EOF):
			return open[0], nil
		case err != nil:
			return nil, l.fault("the XML is damaged or cut short: %v", err).OnLine(line)
		case len(open) > 8*deepest || count > maxElements:
			return nil, l.fault("the XML is past the limit of %d elements, or of %d levels", maxElements, 8*deepest).OnLine(line)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			child := &element{name: strings.ToLower(token.Name.Local), line: line, attributes: token.Attr}
			parent.children, open = append(parent.children, child), append(open, child)
			count++
		case xml.EndElement:
			open = open[:max(1, len(open)-1)]
		case xml.CharData:
			if parent.children == nil {
				parent.text = append(parent.text, token...)
			}
		}
	}
}

const maxElements = 10_000_000

func declaredEncoding(data []byte) string {
	declaration, _, _ := strings.Cut(string(data[:min(len(data), 200)]), "?>")
	_, rest, found := strings.Cut(declaration, "encoding=")
	if !found || !strings.Contains(declaration, "<?xml") {
		return ""
	}
	name, _, _ := strings.Cut(rest, " ")
	return strings.Trim(name, `"'`)
}
