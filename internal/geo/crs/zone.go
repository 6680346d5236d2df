package crs

import (
	"fmt"
	"strings"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// Zone is a UTM zone as people write it.
type Zone struct {
	Number int
	side   side
}

// side is what a zone's letter says of the hemisphere.
type side int

const (
	sideUnsaid side = iota
	sideNorth
	sideSouth
	sideLetterS // the southern hemisphere, or the latitude band from 32° to 40° north
)

var zonePattern = lazy.Regexp(`^(?:utm)?[ _]*(?:zone)?[ _]*(-?)(\d\d?)(?:\.0+)?[ _-]*(north|south|[c-hj-np-x])?$`)

// ParseZone reads a zone such as 11, 11N, 11 south, -11 (south) or, with a latitude band, 11T.
func ParseZone(text string) (zone Zone, ok bool) {
	parts := zonePattern().FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return Zone{}, false
	}
	zone.Number = whole(parts[2])
	switch negative, letter := parts[1] != "", parts[3]; {
	case negative && letter != "":
		return Zone{}, false
	case negative, letter == "south", letter != "" && letter < "n":
		zone.side = sideSouth
	case letter == "s":
		zone.side = sideLetterS
	case letter != "":
		zone.side = sideNorth
	}
	return zone, zone.Number >= 1 && zone.Number <= 60
}

var zoneName = lazy.Regexp(`^(\w+?)/?(utm|mga)(?:zone)?(\d\d?)([ns]?)$`)

// fromZoneName reads the key of a name such as "NAD83 / UTM zone 11N", or returns nil.
func fromZoneName(key string) *System {
	parts := zoneName().FindStringSubmatch(key)
	if parts == nil {
		return nil
	}
	// The runs of EPSG codes that count up with the zone, by datum and grid.
	zoneSeries := map[string]struct {
		base, first, last int
		letter            string
	}{
		"nad83utm": {26900, 1, 23, "n"}, "nad27utm": {26700, 1, 22, "n"}, "etrs89utm": {25800, 28, 37, "n"}, "ed50utm": {23000, 28, 38, "n"},
		"sirgas2000utm": {31960, 17, 25, "s"}, "gda94mga": {28300, 48, 58, "s"}, "gda2020mga": {7800, 46, 59, "s"},
	}
	series, known := zoneSeries[parts[1]+parts[2]]
	number := whole(parts[3])
	// SIRGAS has northern zones too.
	if !known || number < series.first || number > series.last || parts[4] != series.letter && (parts[4] != "" || parts[1] == "sirgas2000") {
		return nil
	}
	return fromEPSG(series.base + number)
}

// System returns the zone's system for a point with the given northing, and a sentence for a warning
// where the hemisphere is a guess. The system like, which may be nil, gives the datum, and the
// hemisphere too if it is a UTM zone and z does not say.
func (z Zone) System(northing float64, like *System) (s *System, guess string) {
	const bandSFrom, bandSTo = 3_540_000, 4_435_000
	const instead = "if that is wrong, name the system: EPSG:326%02[1]d is north and EPSG:327%02[1]d is south"
	likeZone, likeIsUTM := like.Zone()
	south := z.side == sideSouth || z.side == sideLetterS
	switch inBandS := northing >= bandSFrom && northing <= bandSTo; {
	case likeIsUTM && likeZone.side != sideLetterS && (z.side == sideUnsaid || z.side == sideLetterS && inBandS):
		south = likeZone.side == sideSouth
	case z.side == sideUnsaid && likeIsUTM:
		return Zone{z.Number, sideLetterS}.System(northing, nil)
	case z.side == sideUnsaid:
		guess = fmt.Sprintf("UTM zone %[1]d names no hemisphere, so it is taken to be north; "+instead, z.Number)
	case z.side == sideLetterS && inBandS:
		// In the south these northings are open sea, but for Tierra del Fuego and the Falklands.
		south = z.Number >= 19 && z.Number <= 21
		taken, other := "latitude band S, north of the equator", "the southern hemisphere"
		if south {
			taken, other = other, taken
		}
		guess = fmt.Sprintf("the S of UTM %[1]dS is taken to mean %[2]s, though the northings also fit %[3]s; "+instead, z.Number, taken, other)
	}
	switch {
	case likeIsUTM && !like.letterS && like.parameters.near(utm(z.Number, south)):
		return like, guess
	case likeIsUTM || like.IsGeographic() && like.IsBuiltIn() && like.meridian == 0:
		return like.inZone(z.Number, south), guess
	}
	return fromEPSG(utmCode(z.Number, south)), guess
}

// HasLetterS reports whether s was named like UTM 11S, which may mean a band or a hemisphere.
func (s *System) HasLetterS() bool { return s != nil && s.letterS }

// Settled returns the system that s stands for at a northing. That is s, unless it was named like UTM 11S.
func (s *System) Settled(northing float64) (settled *System, guess string) {
	if zone, _ := s.Zone(); s.HasLetterS() {
		return zone.System(northing, nil)
	}
	return s, ""
}

// Zone returns the UTM zone that s is, if it is one.
func (s *System) Zone() (Zone, bool) {
	if s == nil {
		return Zone{}, false
	}
	zone := Zone{Number: int(s.parameters.lon0+183) / 6, side: sideNorth}
	switch {
	case s.letterS:
		zone.side = sideLetterS
	case s.parameters.y0 != 0:
		zone.side = sideSouth
	}
	return zone, s.unit == 1 && s.parameters.near(utm(zone.Number, s.parameters.y0 != 0))
}

func utmCode(zone int, south bool) int {
	if south {
		return 32700 + zone
	}
	return 32600 + zone
}

// zonesOnDatums remembers the results of inZone, which a table asks for at every row.
var zonesOnDatums sync.Map

func (g globe) inZone(number int, south bool) *System {
	switch {
	case g.datum == nil && g.shape.body() == Earth:
		return fromEPSG(utmCode(number, south))
	case g.datum == nil || g.datum.code == 0 || g.datum.stated:
		return g.system(utm(number, south), 1)
	}
	key := [2]int{g.datum.code, utmCode(number, south)}
	known, _ := zonesOnDatums.Load(key)
	s, ok := known.(*System)
	if !ok {
		g, _ = tableGlobe(g.datum.code) // with the shifts of other zones too
		s = g.system(utm(number, south), 1).identified()
		zonesOnDatums.Store(key, s)
	}
	return s
}
