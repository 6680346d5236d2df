// Package format writes numbers, text and tables for people at a terminal.
package format

import (
	"strconv"
	"strings"
	"unicode"
)

// Text returns text with an escape in place of each character that could steer a terminal or break the line.
func Text(text string) string { return escape(text, "") }

// Lines is Text that keeps line breaks and tabs.
func Lines(text string) string { return escape(text, "\n\t") }

func escape(text, kept string) string {
	var safe strings.Builder
	for _, r := range text {
		if (unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)) && !strings.ContainsRune(kept, r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}
