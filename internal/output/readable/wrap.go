package readable

import "strings"

// FontRoom is the room that a picture leaves for a text, as a multiple of its width in Liberation Sans.
// A reader of an SVG that lacks that font and its like falls back on one such as DejaVu Sans, which is so much wider.
const FontRoom = 1.18

// Wrap breaks a text into lines that fit. A word that does not fit has a line to itself.
func Wrap(text string, fits func(line string) bool) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && fits(lines[last]+" "+word) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
