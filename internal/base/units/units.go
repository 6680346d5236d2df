// Package units reads and writes quantities such as "300 Wh" and "0.4 kg".
package units

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Unit is a name with its size in the base unit of its dimension.
type Unit struct {
	Name string
	Size float64
}

// Dimension is a kind of quantity.
type Dimension struct {
	// Name fits the sentence "this must be ...".
	Name  string
	Units []Unit
}

// WattHour is the joules in one.
const WattHour = 3600

// The dimensions. The base units are the joule, watt, kilogram, metre, second and degree.
var (
	Energy = Dimension{"an energy", []Unit{{"Wh", WattHour}, {"kWh", 3.6e6}, {"J", 1}, {"kJ", 1e3}, {"MJ", 1e6}, {"kcal", 4184}}}
	Power  = Dimension{"a power", []Unit{{"W", 1}, {"kW", 1e3}, {"mW", 1e-3}}}
	Mass   = Dimension{"a mass", []Unit{{"kg", 1}, {"g", 1e-3}, {"t", 1e3}, {"lb", 0.45359237}, {"lbs", 0.45359237}, {"oz", 0.028349523125}}}
	Length = Dimension{"a length", []Unit{{"m", 1}, {"km", 1e3}, {"cm", 0.01}, {"mm", 1e-3}, {"ft", 0.3048}, {"yd", 0.9144}, {"mi", 1609.344}, {"nmi", 1852}}}
	Time   = Dimension{"a time", []Unit{
		{"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}, {"sec", 1}, {"hr", 3600},
		{"second", 1}, {"seconds", 1}, {"minute", 60}, {"minutes", 60}, {"hour", 3600}, {"hours", 3600}, {"day", 86400}, {"days", 86400},
	}}
	Speed        = Dimension{"a speed", []Unit{{"m/s", 1}, {"km/h", 1 / 3.6}, {"cm/s", 0.01}, {"m/h", 1.0 / 3600}, {"mph", 0.44704}, {"kn", 1852.0 / 3600}, {"ft/s", 0.3048}}}
	Angle        = Dimension{"an angle", []Unit{{"deg", 1}, {"°", 1}, {"rad", 180 / math.Pi}, {"degrees", 1}}}
	Acceleration = Dimension{"an acceleration", []Unit{{"m/s2", 1}, {"m/s²", 1}, {"m/s^2", 1}}}
	Share        = Dimension{"a share", []Unit{{"%", 0.01}}}
)

// Split parts a quantity into its number and the name of its unit.
func Split(text string) (digits, name string) {
	text = strings.TrimSpace(text)
	name = strings.TrimLeft(text, "0123456789.+-eE")
	return text[:len(text)-len(name)], strings.TrimSpace(name)
}

// Named returns the dimension's unit of a name. Case is forgiven except where it tells milli from mega.
func (d Dimension) Named(name string) (unit Unit, known bool) {
	for _, unit := range d.Units {
		if unit.Name == name || strings.EqualFold(unit.Name, name) && (unit.Name[0] == name[0] || !strings.EqualFold(name[:1], "m")) {
			return unit, true
		}
	}
	return Unit{}, false
}

// Parse returns a number with a unit in the base unit.
func (d Dimension) Parse(text string) (float64, error) {
	digits, name := Split(text)
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, errors.New("it does not start with a finite number")
	}
	if strings.HasPrefix(name, ",") {
		return 0, errors.New("a number takes a decimal point and no commas")
	}
	if unit, known := d.Named(name); known {
		if value := number * unit.Size; !math.IsInf(value, 0) {
			return value, nil
		}
		return 0, errors.New("it is too large")
	}
	if strings.HasSuffix(strings.ToLower(name), "ah") {
		return 0, errors.New("multiply amp-hours by the battery's voltage to get Wh")
	}
	return 0, fmt.Errorf("%.20q is not a unit of %s", name, strings.Fields(d.Name)[1])
}

// Names lists the usual units, for a hint.
func (d Dimension) Names() string {
	const usual = 6
	var names []string
	for _, unit := range d.Units[:min(usual, len(d.Units))] {
		names = append(names, unit.Name)
	}
	return strings.Join(names, ", ")
}
