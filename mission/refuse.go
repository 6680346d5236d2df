package mission

import (
	"errors"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// Error reports bad input: the file, line and key at fault, what is wrong, and a hint.
type Error = fault.Error

// Reading and validating stop at the first fault. As in go/parser, a panic of this private type carries it up to catch,
// which every exported function goes through. So each step may trust all that was read before it.
type refusal struct{ err error }

// refuse ends the work under catch with err. It does not return.
func refuse(err error) { panic(refusal{err}) }

// catch runs work, and returns the error that it was refused with, if any. Other panics pass.
func catch(work func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			err = cause.err
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}

// must returns value, or refuses err if there is one.
func must[T any](value T, err error) T {
	if err != nil {
		refuse(err)
	}
	return value
}

// refuseAt refuses err at the place that faultHere gives its errors, unless err names a file of its own.
func refuseAt(err error, faultHere func(format string, args ...any) *Error) {
	known, ok := errors.AsType[*Error](err)
	switch {
	case !ok:
		err = faultHere("%v", err)
	case known.File == "":
		err = faultHere("%s", known.Message).WithHint("%s", known.Hint)
	}
	refuse(err)
}

// checkCell refuses err, if there is one, at a cell of a table.
func checkCell(t *table.Table, row, column int, err error) {
	if err != nil {
		refuseAt(err, func(format string, args ...any) *Error { return t.Fault(row, column, format, args...) })
	}
}

// atMost returns an error for a count that is past its limit.
func atMost(what string, count, limit int) error {
	if count <= limit {
		return nil
	}
	return fault.New("", "%d %s are too many: the limit is %d", count, what, limit).WithHint("thin them out, or split the mission")
}

// negative returns the error for a number below 0.
func negative(shown string) error {
	return fault.New("", "must not be negative, but is %s", shown).WithHint("give 0 or more")
}
