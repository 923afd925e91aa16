//go:build prolaag

// Main is the torture as a kernel. It exits with 1 at the first thing that is lost,
// doubled or damaged, and with 125 if the work stands still while the CPUs idle.
//
//	torture SEED OPERATIONS
package main

import (
	"fmt"
	"os"
	"strconv"

	_ "github.com/prolaag/prolaag/boot"
	"github.com/prolaag/prolaag/labs/internal/torture"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Println("usage: torture SEED OPERATIONS")
		os.Exit(2)
	}
	seed, wanted := number(os.Args[1]), number(os.Args[2])
	go torture.WatchForStalls()
	fmt.Println(torture.Run(seed, wanted))
	fmt.Println("longest standstill:", torture.LongestStandstill())
}

func number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		fmt.Printf("torture: %q is not a number\n", text)
		os.Exit(2)
	}
	return n
}
