package export

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// Options steer an export. Only Format is needed.
type Options struct {
	// Format is geojson, kml, gpx, csv (the field sheet), or qgc or wpl (vehicle files).
	Format string
	// Robot names the only robot to export; when empty, all are.
	Robot string
	// Trip, counted from 1, is the only trip to export; when 0, all are.
	Trip int
	// Hold is how long a vehicle stays for each sample; 0 means its sample time.
	Hold time.Duration
	// Altitude is the metres above the ground at which a copter flies, and SampleHeight those to which it comes down to sample.
	// With 0 they are those of its Flight. Without one it flies at 30 m, and samples from there.
	Altitude, SampleHeight float64
	// Autopilot is ardupilot, which is the default, or px4.
	Autopilot string
	// Sampler, as in "servo:9:1900:1100", sets an output to the first pulse width for each sample, and back to the second.
	Sampler string
	// InTurn says that a team's vehicles go out one after another, and so need not be kept apart.
	InTurn bool
	// FenceCorners is the most corners of a fence; 0 means what the autopilot's usual boards store.
	FenceCorners int
}

// The autopilots.
const (
	ArduPilot = "ardupilot"
	PX4       = "px4"
)

// servo is a sampler that a pulse of one width starts and another stops. Widths are in microseconds.
type servo struct{ channel, on, off int }

// settle checks the options, and fills in the autopilot and the sampler.
func (j *job) settle() error {
	const highest, fewestCorners = 10_000, 8
	switch j.Autopilot = cmp.Or(strings.ToLower(j.Autopilot), ArduPilot); {
	case j.Autopilot != ArduPilot && j.Autopilot != PX4:
		return fault.New("", "there is no autopilot %q", j.Autopilot).WithHint("use %s or %s", ArduPilot, PX4)
	case !(j.Altitude >= 0 && j.Altitude <= highest):
		return fault.New("", "--altitude must be above 0 and at most %d", highest)
	case !(j.SampleHeight >= 0 && j.SampleHeight <= highest):
		return fault.New("", "--sample-height must be above 0 and at most the altitude")
	case j.Hold < 0 || j.Trip < 0:
		return fault.New("", "--hold and --trip must be above 0")
	case j.FenceCorners != 0 && j.FenceCorners < fewestCorners:
		return fault.New("", "--fence-corners must be at least %d", fewestCorners)
	case j.Sampler == "":
		return nil
	}
	var err error
	j.servo, err = parseServo(j.Sampler, j.Autopilot)
	return err
}

func parseServo(text, autopilot string) (*servo, error) {
	parts := strings.Split(text, ":")
	var numbers []int
	for _, part := range parts[1:] {
		if number, err := strconv.Atoi(strings.TrimSpace(part)); err == nil {
			numbers = append(numbers, number)
		}
	}
	if !strings.EqualFold(parts[0], "servo") || len(parts) != 4 || len(numbers) != 3 {
		return nil, fault.New("", "--sampler: cannot use %q", text).WithHint("write servo:CHANNEL:ON:OFF, such as servo:9:1900:1100")
	}
	s := &servo{numbers[0], numbers[1], numbers[2]}
	channels, narrowest, widest, hint := 32, 500, 2500, "give the number of the autopilot's output"
	if autopilot == PX4 {
		// Actuators 5 and 6 travel in the fields for latitude and longitude, which ground stations scale in different ways.
		channels, narrowest, widest = 4, 1000, 2000
		hint = `under PX4, give the output the function "Peripheral via Actuator Set 1", and write servo:1:ON:OFF`
	}
	switch {
	case s.channel < 1 || s.channel > channels:
		return nil, fault.New("", "--sampler: the channel must be from 1 to %d, not %d", channels, s.channel).WithHint("%s", hint)
	case min(s.on, s.off) < narrowest || max(s.on, s.off) > widest || s.on == s.off:
		return nil, fault.New("", "--sampler: ON and OFF must be two different pulse widths from %d to %d", narrowest, widest).
			WithHint("they are in microseconds, as in servo:%d:1900:1100", s.channel)
	}
	return s, nil
}
