package main

import (
	"bytes"
	"testing"
)

func TestFormatThatContradictsTheExtension(t *testing.T) {
	for _, c := range []struct {
		path, format string
		warns        bool
	}{{"a.KML", "gpx", true}, {"a.mps", "lp", true}, {"a.json", "qgc", false}, {"a.txt", "wpl", false}, {"", "csv", false}} {
		var stderr bytes.Buffer
		(&console{stderr: &stderr}).warnOfFormat(c.path, c.format)
		if warns := stderr.Len() > 0; warns != c.warns {
			t.Errorf("%s as %s: got %q", c.path, c.format, &stderr)
		}
	}
}
