package lipp_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/lipp-planner/lipp"
)

// A planner that ignores the load takes all the samples, and strands the boat.
func ExampleCompare() {
	comparison, err := lipp.Compare(context.Background(), crossing(10), lipp.CompareOptions{Samples: []int{3}})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range comparison.Rows[:2] {
		fmt.Printf("%s needs %g of %g\n", row.Title(), row.Energy, comparison.EnergyBudget)
	}
	// Output:
	// LIPP needs 10 of 10
	// C-IPP S3 needs 16 of 10
}

func ExampleWriteModel() {
	var model strings.Builder
	if err := lipp.WriteModel(context.Background(), &model, crossing(10), lipp.ModelOptions{}); err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(model.String()) {
		if strings.Contains(line, "count(deep)") {
			fmt.Print(strings.TrimSpace(line))
		}
	}
	// Output: count(deep): - z(deep,1) - 2 z(deep,2) - 3 z(deep,3) + l(deep) = 0
}

func ExampleStudy() {
	folder, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	settings := lipp.StudySettings{Scenarios: 3, Sites: []int{6}, Masses: []float64{0, 1}}
	report, err := lipp.Study(context.Background(), "mass", folder, lipp.StudyOptions{Settings: settings})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(report.Planned, "scenarios,", report.Studies[0].Unproven, "runs unproven")
	// Output: 3 scenarios, 0 runs unproven
}
