package miqp

import (
	"fmt"
	"strconv"
	"strings"
)

// labels returns a distinct word for each site id that every solver accepts inside a name, and a note for
// each that is not the id itself. Such a label ends in a dot and the site's number, which no plain id does.
func labels(ids []string) (words, notes []string) {
	const longest, longestQuoted = 24, 60
	for i, id := range ids {
		word := strings.Map(func(r rune) rune {
			if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
				return r
			}
			return '_'
		}, id)
		if word != id || word == "" || len(word) > longest {
			word = word[:min(len(word), longest)] + "." + strconv.Itoa(i+1)
			notes = append(notes, fmt.Sprintf("%s is the site %+.*q", word, longestQuoted, id))
		}
		words = append(words, word)
	}
	return words, notes
}

// name writes a symbol with its indices, such as x(base,north).
func name(symbol string, indices ...string) string {
	return symbol + "(" + strings.Join(indices, ",") + ")"
}
