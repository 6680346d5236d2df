package document

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// yamlFlattener copies the library's tree into ours, and expands aliases and merge keys on the way.
type yamlFlattener struct {
	tree
	// visitsLeft is spent on merged members too, which may add no node.
	visitsLeft int
	// anchored remembers where a scalar's text went, so that its aliases add none.
	anchored map[*yaml.Node]int
}

func parseYAML(file string, data []byte) (Value, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var first, second yaml.Node
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) || err == nil && len(first.Content) == 0 {
		return Value{}, fault.New(file, "the file holds nothing but comments")
	} else if err != nil {
		return Value{}, syntaxFault(file, err)
	}
	if err := decoder.Decode(&second); err == nil && len(second.Content) > 0 && second.Content[0].ShortTag() != "!!null" {
		return Value{}, fault.New(file, "a second YAML document starts here").OnLine(second.Line).WithHint("remove the ---, or split the file")
	} else if err != nil && !errors.Is(err, io.EOF) {
		return Value{}, syntaxFault(file, err)
	}
	f := &yamlFlattener{tree: tree{file: file}, anchored: map[*yaml.Node]int{}, visitsLeft: len(data) + maxAliased}
	if err := f.add(first.Content[0], 0); err != nil {
		return Value{}, err
	}
	return Value{tree: &f.tree}, nil
}

func syntaxFault(file string, err error) error {
	var located *yaml.LoadError
	if !errors.As(err, &located) {
		return fault.New(file, "not valid YAML: %v", err)
	}
	found := faultAt(file, position{located.Mark.Line, located.Mark.Column}, "not valid YAML: %s", located.Message)
	switch {
	case strings.Contains(located.Message, "escape") || strings.Contains(located.Message, "hex"):
		return found.WithHint("write a path with / or in single quotes")
	case located.ContextMark.Line > 0 && located.ContextMark.Line < located.Mark.Line:
		return found.WithHint("check the brackets, the quotes and the indentation (spaces, no tabs) from line %d on", located.ContextMark.Line)
	}
	return found.WithHint("indent with spaces, put a space after each colon, and quote text that has punctuation")
}

// visit follows an alias, and stops a document whose aliases multiply or refer to themselves.
func (f *yamlFlattener) visit(n *yaml.Node, depth int) (*yaml.Node, error) {
	if f.visitsLeft--; f.visitsLeft < 0 {
		return nil, faultAt(f.file, position{n.Line, n.Column}, "aliases expand to too many values").
			WithHint("write the values out, or move them to a CSV file")
	}
	if depth > maxDepth {
		return nil, faultAt(f.file, position{n.Line, n.Column}, "values are nested more than %d deep", maxDepth).
			WithHint("does an alias refer to itself?")
	}
	if n.Kind == yaml.AliasNode {
		return n.Alias, nil
	}
	return n, nil
}

func (f *yamlFlattener) add(written *yaml.Node, depth int) error {
	n, err := f.visit(written, depth)
	if err != nil {
		return err
	}
	index := len(f.nodes)
	f.nodes, f.positions = append(f.nodes, node{}), append(f.positions, position{written.Line, written.Column})
	switch n.Kind {
	case yaml.MappingNode:
		err = f.addMembers(n, nil, depth)
		f.nodes[index] = newNode(Object, 0, len(f.nodes)-index-1)
	case yaml.SequenceNode:
		for i := 0; i < len(n.Content) && err == nil; i++ {
			err = f.add(n.Content[i], depth+1)
		}
		f.nodes[index] = newNode(List, 0, len(f.nodes)-index-1)
	default:
		f.nodes[index] = f.scalar(n)
	}
	return err
}

func (f *yamlFlattener) scalar(n *yaml.Node) node {
	start, known := f.anchored[n]
	if !known {
		start, f.text = len(f.text), append(f.text, n.Value...)
		// A scalar inside an anchored container is copied for each alias, which matters only when it is long.
		if len(n.Value) > 32 {
			f.anchored[n] = start
		}
	}
	kind := Quoted
	if n.Style == 0 || n.Style == yaml.TaggedStyle && n.ShortTag() != "!!str" {
		kind = Bare
		if n.ShortTag() == "!!null" {
			kind = Absent
		}
	}
	return newNode(kind, start, len(n.Value))
}

// addMembers adds a mapping's own members and then those that it merges, but none whose key is in shadowed.
func (f *yamlFlattener) addMembers(mapping *yaml.Node, shadowed map[string]bool, depth int) error {
	var merged []*yaml.Node
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key, err := f.visit(mapping.Content[i], depth)
		value := mapping.Content[i+1]
		switch {
		case err != nil:
			return err
		case key.Kind != yaml.ScalarNode:
			return faultAt(f.file, position{key.Line, key.Column}, "a key must be a word").WithHint("are there brackets too many?")
		case key.Value == "<<" && key.Style == 0 && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Value == "<<" && key.Style == 0:
			merged = append(merged, value)
		case !shadowed[key.Value]:
			f.nodes, f.positions = append(f.nodes, f.scalar(key)), append(f.positions, position{key.Line, key.Column})
			if err := f.add(value, depth+1); err != nil {
				return err
			}
		}
	}
	if shadowed == nil && merged == nil {
		return nil
	} else if shadowed == nil {
		shadowed = map[string]bool{}
	}
	for i := 0; i < len(mapping.Content); i += 2 {
		shadowed[mapping.Content[i].Value] = true
	}
	for _, written := range merged {
		source, err := f.visit(written, depth+1)
		if err != nil {
			return err
		}
		if source.Kind != yaml.MappingNode {
			return faultAt(f.file, position{written.Line, written.Column}, "<< merges only keys and values").WithHint("write <<: *name")
		}
		if err := f.addMembers(source, shadowed, depth+1); err != nil {
			return err
		}
	}
	return nil
}
