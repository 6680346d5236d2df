package lipp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lipp-planner/lipp"
)

func ExampleExport() {
	m := crossing(10)
	best, err := lipp.Solve(context.Background(), m, lipp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	sheet, err := lipp.Export(context.Background(), m, best, lipp.ExportOptions{Format: "csv"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(sheet.Files[0].Data))
	// Output:
	// label,robot,stop,site,x,y,then,taken_at,notes
	// reeds-s1,boat,2,reeds,1,0,,,
	// deep-s1,boat,3,deep,3,0,,,
	// deep-s2,boat,3,deep,3,0,,,
	// deep-s3,boat,3,deep,3,0,,,
}
