package planmap

import (
	"strings"
	"sync"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"

	"github.com/lipp-planner/lipp/internal/output/readable"
)

var typefaces = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

func (l label) face() *font.Face {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans"}
	if l.bold {
		sans.Weight = xfont.WeightBold
	}
	return new(typefaces().Lookup(sans, font.Length(l.size)))
}

func (l label) baseline() float64 { return l.at.Y + 0.35*l.size }

// width measures the label. A letter that the typeface lacks counts as a full square, as Chinese ones are.
func (l label) width() float64 {
	face := l.face()
	width := face.Width(l.text).Points()
	for _, letter := range l.text {
		if glyph, _ := face.Face.GlyphIndex(nil, letter); glyph == 0 {
			width += l.size - face.Width(string(letter)).Points()
		}
	}
	return width
}

// room returns the width that the label may take in any reader's font.
func (l label) room() float64 { return readable.FontRoom * l.width() }

// shortened returns the label on one line, cut with an ellipsis to fit a width.
func (l label) shortened(width float64) label {
	const longest = 200
	letters := []rune(strings.Join(strings.Fields(l.text), " "))
	letters = letters[:min(len(letters), longest)]
	for l.text = string(letters); len(letters) > 1 && l.room() > width; {
		letters = letters[:len(letters)-1]
		l.text = string(letters) + "…"
	}
	return l
}
