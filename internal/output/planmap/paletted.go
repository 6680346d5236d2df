package planmap

import (
	"cmp"
	"image"
	"image/color"
	"maps"
	"slices"
)

// paletted reduces a picture to 256 colours, which makes its file a third of the size.
// Each next colour is the one that is most missed: common, and far from those chosen so far.
func paletted(full *image.RGBA) *image.Paletted {
	type shade struct {
		colour          color.RGBA
		count, distance int
		index           uint8
	}
	found, pixels := map[color.RGBA]*shade{}, make([]*shade, 0, len(full.Pix)/4)
	last := &shade{}
	for pixel := range slices.Chunk(full.Pix, 4) {
		if c := (color.RGBA{pixel[0], pixel[1], pixel[2], 255}); c != last.colour {
			if found[c] == nil {
				found[c] = &shade{colour: c, distance: 1 << 20}
			}
			last = found[c]
		}
		last.count++
		pixels = append(pixels, last)
	}
	shades := slices.SortedFunc(maps.Values(found), func(a, b *shade) int {
		return cmp.Or(cmp.Compare(a.colour.R, b.colour.R), cmp.Compare(a.colour.G, b.colour.G), cmp.Compare(a.colour.B, b.colour.B))
	})
	reduced := image.NewPaletted(full.Rect, nil)
	for index := range min(256, len(shades)) {
		next := slices.MaxFunc(shades, func(a, b *shade) int {
			return cmp.Compare(int64(a.count)*int64(a.distance), int64(b.count)*int64(b.distance))
		}).colour
		reduced.Palette = append(reduced.Palette, next)
		for _, s := range shades {
			r, g, b := int(s.colour.R)-int(next.R), int(s.colour.G)-int(next.G), int(s.colour.B)-int(next.B)
			if distance := r*r + g*g + b*b; distance < s.distance {
				s.distance, s.index = distance, uint8(index)
			}
		}
	}
	for i, s := range pixels {
		reduced.Pix[i] = s.index
	}
	return reduced
}
