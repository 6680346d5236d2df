package plan

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// Limits on a plan file, which keep sums of counts from overflowing and a rescoring within memory.
const (
	maxCount = 1_000_000_000
	maxItems = 2_000_000 // of all lists together, but for the coordinates of a point
)

// decoder fills the types of this package from a document, by their json tags.
// Unlike encoding/json it reads YAML too, takes a number as an id, and knows the line of each fault.
type decoder struct {
	zeros map[string]bool
	items int
	keys  map[reflect.Type][]string
}

// required gives the keys that an object cannot do without, and an example of it.
func required(of reflect.Type) (keys []string, sample string) {
	switch of {
	case reflect.TypeFor[Plan]():
		return []string{"routes"}, example
	case reflect.TypeFor[Route]():
		return []string{"stops"}, "{stops: [{site: base}, {site: a, samples: 2}]}"
	case reflect.TypeFor[Stop]():
		return []string{"site"}, "{site: a, samples: 2}"
	case reflect.TypeFor[HandOver]():
		return []string{"robot", "samples"}, "{robot: carrier, samples: 2}"
	}
	return nil, "{key: value}"
}

func (d *decoder) decode(v document.Value, place string, into reflect.Value) *fault.Error {
	switch into.Kind() {
	case reflect.Struct:
		return d.object(v, place, into)
	case reflect.Slice:
		return d.list(v, place, into)
	case reflect.Array:
		return point(v, into)
	case reflect.Pointer:
		into.Set(reflect.New(into.Type().Elem()))
		return d.decode(v, place, into.Elem())
	case reflect.String:
		if !v.Scalar() {
			return v.Fault("expected a name, found %s", v.Describe()).WithHint("put the name in quotes")
		}
		into.SetString(v.Text())
	case reflect.Bool:
		flag, err := strconv.ParseBool(v.Text())
		if err != nil {
			return v.Fault("expected true or false, found %s", v.Describe()).WithHint("leave the key out if in doubt")
		}
		into.SetBool(flag)
	default:
		if err := number(v, into); err != nil {
			return err
		}
		if into.IsZero() {
			d.zeros[place] = true
		}
	}
	return nil
}

func (d *decoder) object(v document.Value, place string, into reflect.Value) *fault.Error {
	needed, sample := required(into.Type())
	if v.Kind() != document.Object {
		return v.Fault("expected keys and values, found %s", v.Describe()).WithHint("write it like %s", sample)
	}
	keys := d.keysOf(into.Type())
	if err := v.CheckKeys(keys); err != nil {
		return err
	}
	for _, key := range needed {
		if !v.Get(key).Given() {
			return v.Fault("the key %q is missing", key).WithHint("write it like %s", sample)
		}
	}
	for i, key := range keys {
		if member := v.Get(key); member.Given() {
			if err := d.decode(member, strings.TrimPrefix(place+"."+key, "."), into.Field(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

// keysOf returns the key of each exported field, which come first in every struct.
func (d *decoder) keysOf(of reflect.Type) []string {
	if d.keys[of] == nil {
		for field := range of.Fields() {
			if field.IsExported() {
				key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				d.keys[of] = append(d.keys[of], key)
			}
		}
	}
	return d.keys[of]
}

func (d *decoder) list(v document.Value, place string, into reflect.Value) *fault.Error {
	if v.Kind() != document.List {
		return v.Fault("expected a list, found %s", v.Describe()).WithHint("put the entries in [ ], or start each with a dash")
	}
	count := v.Len()
	if d.items += count; d.items > maxItems {
		return v.Fault("the plan is too large: the limit is %d stops and points", maxItems).WithHint("leave out the legs' lines")
	}
	into.Set(reflect.MakeSlice(into.Type(), count, count))
	for i, item := range v.Items() {
		if err := d.decode(item, fmt.Sprintf("%s[%d]", place, i), into.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func point(v document.Value, into reflect.Value) *fault.Error {
	if v.Len() != into.Len() {
		return v.Fault("expected a point, found %s", v.Describe()).WithHint("write three numbers: [x, y, z]")
	}
	for i, coordinate := range v.Items() {
		if err := number(coordinate, into.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func number(v document.Value, into reflect.Value) *fault.Error {
	value, ok := v.Number()
	switch {
	case !ok:
		return v.Fault("expected a number, found %s", v.Describe()).WithHint("write a finite number with a decimal point and no unit")
	case into.CanFloat():
		into.SetFloat(value)
	case value != math.Trunc(value) || math.Abs(value) > maxCount:
		return v.Fault("expected a whole number up to %d, found %s", maxCount, v.Describe()).WithHint("samples are counted, not weighed")
	default:
		into.SetInt(int64(value))
	}
	return nil
}
