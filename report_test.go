package lipp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lipp-planner/lipp"
)

func ExampleReport() {
	m := crossing(10)
	best, err := lipp.Solve(context.Background(), m, lipp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	page, err := lipp.Report(context.Background(), m, best, lipp.ReportOptions{Format: "html"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.15s valid: %t\n", page.Data, page.Valid)
	// Output: <!doctype html> valid: true
}
