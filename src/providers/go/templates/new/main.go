package main

import (
	"fmt"
	"log"
	"net/http"
)

func main() {
	http.HandleFunc("/", func(answer http.ResponseWriter, _ *http.Request) {
		fmt.Fprintln(answer, "Hello from @NAME@")
	})
	log.Fatal(http.ListenAndServe(":8766", nil))
}
