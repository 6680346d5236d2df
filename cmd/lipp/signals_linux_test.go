package main

import (
	"context"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestHangUpLeavesNoDraft(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("hang-ups are ignored here")
	}
	missionPath, folder := filepath.Join(t.TempDir(), "mission.yaml"), t.TempDir()
	must(t, os.WriteFile(missionPath, tooLargeToProve(), 0o600))
	// The report goes to a pipe that nobody reads, so the command waits with the plan's draft on the disk.
	pipe := filepath.Join(t.TempDir(), "plan.svg")
	must(t, syscall.Mkfifo(pipe, 0o600))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only ends a test that hangs
	defer cancel()
	command := exec.CommandContext(ctx, "lipp", "plan", missionPath, "--method", "greedy", "-o", filepath.Join(folder, "plan.json"), "--report", pipe)
	must(t, command.Start())
	for written := false; !written; time.Sleep(10 * time.Millisecond) {
		must(t, ctx.Err())
		if drafts, _ := os.ReadDir(folder); len(drafts) > 0 {
			info, err := drafts[0].Info()
			written = err == nil && info.Size() > 0
		}
	}
	must(t, command.Process.Signal(syscall.SIGHUP))
	if err := command.Wait(); err == nil || ctx.Err() != nil {
		t.Errorf("the signal did not end the command: %v", err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}
