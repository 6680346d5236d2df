package lipp_test

import (
	"context"
	"fmt"
	"log"
	"net/http"

	"github.com/lipp-planner/lipp"
)

func ExampleServe() {
	ctx, stop := context.WithCancel(context.Background())
	visit := func(url string) {
		defer stop()
		response, err := http.Get(url)
		if err != nil {
			log.Fatal(err)
		}
		defer response.Body.Close()
		fmt.Println(response.Status, response.Header.Get("Content-Type"))
	}
	err := lipp.Serve(ctx, crossing(10), lipp.ServeOptions{Ready: func(url string) error {
		go visit(url)
		return nil
	}})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 200 OK text/html; charset=utf-8
}
