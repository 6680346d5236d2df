package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/lipp-planner/lipp/plan"
)

// A search without a time limit shows progress on a terminal, and Ctrl-C has it print and save its plan.
func TestInterruptSavesThePlan(t *testing.T) {
	missionPath, planPath := filepath.Join(t.TempDir(), "mission.yaml"), filepath.Join(t.TempDir(), "plan.json")
	if err := os.WriteFile(missionPath, tooLargeToProve(), 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only ends a test that hangs
	defer cancel()
	screen, terminal := openTerminal(t)
	var stdout bytes.Buffer
	command := exec.CommandContext(ctx, "lipp", "plan", missionPath, "--time-limit", "0", "-o", planPath, "--report", planPath+".html")
	command.Stdout, command.Stderr = &stdout, terminal
	command.SysProcAttr = &unix.SysProcAttr{Pdeathsig: unix.SIGKILL}
	must(t, command.Start())
	must(t, terminal.Close())

	progress, lines := regexp.MustCompile(`\d s +typical error [\d.]+ +gap [\d.]+%`), bufio.NewReader(screen)
	for line := ""; !progress.MatchString(line); {
		var err error
		if line, err = lines.ReadString('\r'); err != nil {
			t.Fatalf("no progress before %q: %v", line, err)
		}
	}
	must(t, command.Process.Signal(os.Interrupt))
	rest, _ := io.ReadAll(lines) // A terminal ends with an error.
	must(t, command.Wait())

	if !strings.HasSuffix(string(rest), "    \r") {
		t.Errorf("the progress was left on the screen: %q", rest)
	}
	if !strings.Contains(stdout.String(), "The search was interrupted") {
		t.Errorf("the output does not mention the interruption:\n%s", &stdout)
	}
	_, err := os.Stat(planPath + ".html")
	must(t, err)
	saved, err := plan.Load(planPath)
	must(t, err)
	if saved.Stopped != "interrupt" || saved.Status != plan.Feasible {
		t.Errorf("the saved plan is %s, stopped by %s", saved.Status, saved.Stopped)
	}
	if output, err := exec.CommandContext(ctx, "lipp", "check", missionPath, planPath).CombinedOutput(); err != nil {
		t.Errorf("lipp check: %v\n%s", err, output)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tooLargeToProve() []byte {
	text := []byte(`field: {kernel: matern32, variance: 1, length_scale: 0.1, noise_variance: 0.1}
robots: [{start: s0, mass: 1, sample_mass: 0.01, max_samples_per_site: 3, energy_budget: 6}]
sites:
`)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 200 {
		text = fmt.Appendf(text, "  - {id: s%d, x: %f, y: %f}\n", i, random.Float64(), random.Float64())
	}
	return text
}

// openTerminal returns the two ends of a new pseudo-terminal.
func openTerminal(t *testing.T) (screen, terminal *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skipf("skipped: no pseudo-terminal: %v", err)
	}
	t.Cleanup(func() { must(t, screen.Close()) })
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	terminal, err = os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	must(t, err)
	return screen, terminal
}
