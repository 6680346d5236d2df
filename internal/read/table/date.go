package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// period is the span of time that a date names: a month, a day, a minute or a second.
type period struct {
	Start, End time.Time
	// Zoned says that the text gave its offset from UTC. Without one the times are a wall clock's, held as UTC.
	Zoned bool
}

// dateOrder says how to read a date such as 01/02/2024.
type dateOrder int

// The orders.
const (
	dayFirst dateOrder = iota
	monthFirst
)

// monthStarts holds how the months' names start in English, German, Dutch, French, Spanish, Portuguese and Italian.
var monthStarts = [12][]string{
	{"jan", "jän", "ene", "gen"}, {"feb", "fév", "fev"}, {"mar", "mär", "mrz", "maa", "mrt"}, {"apr", "avr", "abr"},
	{"may", "mai", "mei", "mag"}, {"jun", "juin", "giu"}, {"jul", "juil", "lug"}, {"aug", "aoû", "aou", "ago"},
	{"sep", "set"}, {"oct", "okt", "out", "ott"}, {"nov"}, {"dec", "dez", "déc", "dic"},
}

var romanMonths = []string{"i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"}

var (
	clockPattern = lazy.Regexp(`(?:^|[ t,_])(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]\.? ?m\.?)? ?(z|utc|gmt)? ?(?:([+-]\d\d):?(\d\d)?)?$`)
	compactClock = lazy.Regexp(`^(\d{8})[t_ ]?(\d\d)(\d\d)(\d\d)?(z?)$`)
	hourAlone    = lazy.Regexp(` (\d\d?) ?([ap]m)$`)
	// A zone's abbreviation is dropped, and the time taken as a wall clock's: CST and IST each name several.
	clockSuffix = lazy.Regexp(`(:\d\d(?: ?[ap]m)?) ?(?:uhr|uur|hrs?|h|[a-z]{1,3}[sd]t|[cew]et|[ecw]at|mes?z|msk)\b`)
	dottedClock = lazy.Regexp(`^(\d+[./-]\d+[./-]\d+,? \d\d?)\.(\d\d)(?:\.(\d\d))?(?: uhr)?$`)
	sasClock    = lazy.Regexp(`^(\d\d[a-z]{3}\d+):`)
	yearLast    = lazy.Regexp(`^(\D+ \d\d?)( \d\d:\d\d:\d\d(?: utc| gmt)?)( \d{4})$`)
	weekday     = lazy.Regexp(`^(?:(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|\pL+dag|lunes|martes|miércoles|jueves|viernes|sábado|domingo),? `)
	dateWord    = lazy.Regexp(`\d+|\pL+`)
	dateFiller  = lazy.Regexp(`^(st|nd|rd|th|er|of|at|de|del|um|[年月日년월일]|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?)$`)
)

// parseDate reads a date in any usual spelling, with or without a time of day, or a time alone.
// Only a date of numbers that ends in its year depends on order.
func parseDate(text string, order dateOrder) (date period, ok bool) {
	const longest = 60
	if len(text) > longest {
		return date, false
	}
	text = strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(text)), " "))
	if parts := compactClock().FindStringSubmatch(text); parts != nil {
		text = parts[1] + " " + parts[2] + ":" + parts[3] + ":" + cmp.Or(parts[4], "00") + parts[5]
	}
	text = clockSuffix().ReplaceAllString(weekday().ReplaceAllString(text, ""), "$1")
	text = yearLast().ReplaceAllString(sasClock().ReplaceAllString(text, "$1 "), "$1$3$2")
	if parts := dottedClock().FindStringSubmatch(text); parts != nil {
		text = strings.TrimSuffix(strings.Join(parts[1:], ":"), ":")
	}
	text = hourAlone().ReplaceAllString(text, " $1:00$2")
	clock := clockPattern().FindStringSubmatch(text)
	if clock == nil {
		return parseDay(text, order)
	}
	if day := strings.TrimSuffix(text, clock[0]); day != "" {
		if date, ok = parseDay(day, order); !ok {
			return date, false
		}
	}
	hour, minute, second := whole(clock[1]), whole(clock[2]), 0.0
	if hour > 24 || minute > 59 || clock[4] != "" && hour > 12 {
		return date, false
	} else if clock[4] != "" {
		hour = hour%12 + 12*strings.Count(clock[4], "p")
	}
	span := time.Minute
	if clock[3] != "" {
		second, _ = ParseDecimal(clock[3])
		span = time.Second
	}
	offset := 3600*whole(clock[6]) + 60*whole(clock[6][:min(1, len(clock[6]))]+clock[7])
	year, month, day := date.Start.Date()
	start := time.Date(year, month, day, hour, minute, 0, int(second*1e3)*1e6, time.FixedZone("", offset))
	return period{start, start.Add(span), clock[5]+clock[6] != ""}, second < 61
}

func whole(digits string) int {
	value, _ := strconv.Atoi(digits)
	return value
}

func parseDay(text string, order dateOrder) (period, bool) {
	var numbers []string
	month := 0
	for _, word := range dateWord().FindAllString(text, -1) {
		named := slices.IndexFunc(monthStarts[:], func(starts []string) bool {
			return slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(word, start) })
		})
		if named < 0 && len(numbers) == 1 && len(dateWord().FindAllString(text, -1)) == 3 { // as in 15.III.2024
			named = slices.Index(romanMonths, word)
		}
		switch {
		case isDigit(word[0]):
			numbers = append(numbers, word)
		case dateFiller().MatchString(word):
		case named < 0 || month != 0:
			return period{}, false
		default:
			month = named + 1
		}
	}
	if len(numbers) == 1 && len(text) == len("20060102") && numbers[0] == text {
		numbers = []string{text[:4], text[4:6], text[6:]}
	}
	if len(numbers) == 0 {
		return period{}, false
	}
	// Take the year out, which leaves the month and the day in some order.
	year, rest, yearFirst := numbers[len(numbers)-1], numbers[:len(numbers)-1], len(numbers[0]) == 4
	if yearFirst {
		year, rest = numbers[0], numbers[1:]
	}
	day := "1"
	switch {
	case len(year) != 4 && (len(year) != 2 || len(rest) == 0 || month == 0 && len(rest) == 1),
		slices.ContainsFunc(rest, func(number string) bool { return len(number) > 2 }):
		return period{}, false
	case month != 0 && len(rest) == 0:
	case month != 0 && len(rest) == 1:
		day = rest[0]
	case month == 0 && len(rest) == 1 && !isNumber(text):
		month, rest = whole(rest[0]), nil
	case month == 0 && len(rest) == 2 && (yearFirst || order == monthFirst):
		month, day = whole(rest[0]), rest[1]
	case month == 0 && len(rest) == 2:
		month, day = whole(rest[1]), rest[0]
	default:
		return period{}, false
	}
	start := time.Date(fullYear(year), time.Month(month), whole(day), 0, 0, 0, 0, time.UTC)
	date := period{Start: start, End: start.AddDate(0, 0, 1)}
	if len(rest) == 0 {
		date.End = start.AddDate(0, 1, 0)
	}
	return date, int(start.Month()) == month && start.Day() == whole(day) && start.Year() >= 1700 && start.Year() < 2200
}

// fullYear takes two digits for 1969 to 2068, as POSIX does.
func fullYear(digits string) int {
	if len(digits) > 2 {
		return whole(digits)
	}
	return 1969 + (whole(digits)+31)%100
}

// serialDate reads a number that counts days as workbooks do, from 1927 to 2119, or seconds as Unix does, from 2001 to 2096.
func serialDate(cell string) (date period, ok bool) {
	value, err := ParseDecimal(cell)
	switch {
	case err == nil && value >= 1e9 && value < 4e9:
		start := time.Unix(int64(value), 0).UTC()
		return period{start, start.Add(time.Second), true}, true
	case err != nil || !(value >= 10_000 && value < 80_000):
		return date, false
	}
	date.Start = fromSerial(value, false)
	if date.End = date.Start.Add(time.Second); value == math.Trunc(value) {
		date.End = date.Start.AddDate(0, 0, 1)
	}
	return date, true
}

func fromSerial(days float64, from1904 bool) time.Time {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return epoch.AddDate(0, 0, int(days)).Add(time.Duration(math.Round((days-math.Trunc(days))*86400)) * time.Second)
}
