package mission

import (
	"errors"
	"io"
	"testing"
)

// A fault of the program must not pass for one of the input.
func TestCatchTakesOnlyRefusals(t *testing.T) {
	if err := catch(func() { refuse(io.EOF) }); !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
	defer func() {
		if recover() == nil {
			t.Error("another panic was caught")
		}
	}()
	_ = catch(func() { panic(io.EOF) })
}
