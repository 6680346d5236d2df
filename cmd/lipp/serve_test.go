package main

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"testing"
)

func TestServePrintsItsAddressAndEndsOnInterrupt(t *testing.T) {
	printed, stdout := io.Pipe()
	command := serveCommand(&console{stdout: stdout, stderr: io.Discard})
	command.SetArgs([]string{"../../examples/first.yaml", "--json", "--no-browser"})
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	ended := make(chan error, 1)
	go func() {
		err := command.ExecuteContext(ctx)
		stdout.CloseWithError(err)
		ended <- err
	}()
	var document struct{ URL string }
	if err := json.NewDecoder(printed).Decode(&document); err != nil {
		t.Fatal(err)
	}
	response, err := http.Get(document.URL + "api/mission")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var described struct{ Name string }
	if err := json.NewDecoder(response.Body).Decode(&described); err != nil || described.Name != "first.yaml" {
		t.Errorf("the server describes %q: %v", described.Name, err)
	}
	interrupt()
	if err := <-ended; err != nil {
		t.Error(err)
	}
}
