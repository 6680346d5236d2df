package main

import (
	"testing"
	"time"

	"github.com/spf13/cobra"
)

func TestTimeLimit(t *testing.T) {
	for _, test := range []struct {
		args []string
		want time.Duration
	}{
		{nil, 10 * time.Second},
		{[]string{"--time-limit", "2.5"}, 2500 * time.Millisecond},
		{[]string{"--time-limit", "1e-3"}, time.Millisecond},
		{[]string{"--time-limit", "1m30s"}, 90 * time.Second},
		{[]string{"--time-limit", "2 min"}, 2 * time.Minute},
		{[]string{"--time-limit", "0"}, 0},
		{[]string{"--work", "100"}, 0},
		{[]string{"--work", "100", "--time-limit", "10s"}, 10 * time.Second},
	} {
		command := &cobra.Command{}
		search := addSearchFlags(command)
		if err := command.ParseFlags(test.args); err != nil || search.limit() != test.want {
			t.Errorf("%q gives %v, %v; want %v", test.args, search.limit(), err, test.want)
		}
	}
}
