package planmap

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/lipp-planner/lipp/internal/output/readable"
)

// typefaces holds the plain and the bold one, by whether they are bold.
var typefaces = sync.OnceValue(func() map[bool]*opentype.Font {
	parse := func(data []byte) *opentype.Font {
		parsed, err := opentype.Parse(data)
		if err != nil {
			panic(err) // the fonts are built in
		}
		return parsed
	}
	return map[bool]*opentype.Font{false: parse(liberationsansregular.TTF), true: parse(liberationsansbold.TTF)}
})

func newFace(size float64, bold bool) font.Face {
	face, err := opentype.NewFace(typefaces()[bold], &opentype.FaceOptions{Size: size, DPI: 72})
	if err != nil {
		panic(err) // the fonts are built in
	}
	return face
}

func (l label) baseline() float64 { return l.at.Y + 0.35*l.size }

// width measures the label. A letter that the typeface lacks counts as a full square, as Chinese ones are.
func (l label) width() float64 {
	const em = 1000
	typeface, total := typefaces()[l.bold], 0
	var buffer sfnt.Buffer
	for _, letter := range l.text {
		advance := fixed.I(em)
		if glyph, err := typeface.GlyphIndex(&buffer, letter); err == nil && glyph != 0 {
			advance, _ = typeface.GlyphAdvance(&buffer, glyph, fixed.I(em), font.HintingNone)
		}
		total += advance.Round()
	}
	return l.size * float64(total) / em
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
