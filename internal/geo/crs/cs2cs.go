package crs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
)

const installPROJ = "install PROJ (apt install proj-bin, brew install proj, or conda install proj)"

var errNoPROJ = errors.New("PROJ is not installed")

// runPROJ runs one of PROJ's programs. Definitions start with a letter or "+", so none can pass for an option.
func runPROJ(program string, input []byte, args ...string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return "", errNoPROJ
	}
	var complaint bytes.Buffer
	command := exec.CommandContext(context.Background(), path, args...)
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaint
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %.300s", program, err, strings.Join(strings.Fields(complaint.String()), " "))
	}
	return string(output), nil
}

// describe asks PROJ for a system's WKT.
func describe(definition string) (*node, error) {
	output, err := runPROJ("projinfo", nil, "-q", "-o", "WKT2:2019", definition)
	if err != nil {
		return nil, err
	}
	described, _ := parseNode(output, 0)
	if described == nil {
		return nil, errors.New("projinfo does not describe it")
	}
	return described, nil
}

// forPROJ returns how to name s to cs2cs, and whether cs2cs then takes y before x. A system that is
// not foreign is here always the result of LonLat.
func (s *System) forPROJ() (definition string, northFirst bool, err error) {
	switch {
	case s.definition == "":
		return "", false, fmt.Errorf("its file does not describe %s in full", s)
	case s.foreign:
		northFirst, err = s.northFirst()
		return s.definition, northFirst, err
	case s.Body() == Earth:
		return "EPSG:4326", true, nil
	}
	return s.definition, !strings.HasPrefix(s.definition, "+"), nil
}

func (s *System) withoutCode() *System {
	if s.foreign {
		return s
	}
	return newBuiltIn(s.shape, s.parameters, s.unit)
}

func runCS2CS(from, to *System, points []geo.Point) error {
	err := pipeThroughCS2CS(from, to, points)
	if err != nil && strings.Contains(err.Error(), "celestial body") {
		// PROJ knows the Moon of a code by name and that of a PROJ string by size, and takes them for two bodies.
		err = pipeThroughCS2CS(from.withoutCode(), to.withoutCode(), points)
	}
	if _, isFault := errors.AsType[*fault.Error](err); err == nil || isFault {
		return err
	}
	if errors.Is(err, errNoPROJ) {
		return fault.New("", "converting from %s to %s needs PROJ's cs2cs, which is not on the PATH", from, to).
			WithHint("%s, or use files in longitude and latitude or in UTM", installPROJ)
	}
	return fault.New("", "cannot convert from %s to %s: %v", from, to, err)
}

func pipeThroughCS2CS(from, to *System, points []geo.Point) error {
	source, swapIn, err := from.forPROJ()
	if err != nil {
		return err
	}
	target, swapOut, err := to.forPROJ()
	if err != nil {
		return err
	}
	var input []byte
	for _, p := range points {
		if from.geographic && !IsLonLat(p) {
			return CheckLonLat(p)
		} else if !(max(p.X, -p.X, p.Y, -p.Y) < 1e12) {
			return outside(p, from)
		}
		if swapIn {
			p.X, p.Y = p.Y, p.X
		}
		input = fmt.Appendf(input, "%.12f %.12f\n", p.X, p.Y)
	}
	output, err := runPROJ("cs2cs", input, "-f", "%.12f", source, "+to", target)
	if err != nil {
		return err
	}
	lines := strings.Split(strings.TrimSpace(output), "\n")
	if len(lines) != len(points) {
		return fmt.Errorf("cs2cs returned %d points for %d", len(lines), len(points))
	}
	for i, line := range lines {
		fields := append(strings.Fields(line), "", "")
		x, errX := strconv.ParseFloat(fields[0], 64)
		y, errY := strconv.ParseFloat(fields[1], 64)
		if errX != nil || errY != nil || !isFinite(geo.Point{X: x, Y: y}) {
			return outside(points[i], to)
		}
		if swapOut {
			x, y = y, x
		}
		points[i] = geo.Point{X: x, Y: y}
	}
	return nil
}
