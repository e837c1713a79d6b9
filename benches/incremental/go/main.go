// Go's side of the benchmark. It does what src/trial.rs does, and prints in the same form.
package main

import (
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"strconv"
	"time"
)

func key(number uint64) uint64 {
	product := number * 0xbf58476d1ce4e5b9
	return product ^ product>>32
}

func row(size uint64, op, metric string, value float64) {
	fmt.Printf("incremental\tu64\t%d\t%s\tgo\t%s=%f\n", size, op, metric, value)
}

func timed(name string, size, want uint64, work func() uint64) {
	start := time.Now()
	got := work()
	row(size, name, "ns", float64(time.Since(start))/float64(size))
	if got != want {
		log.Fatalf("%s: got %d, want %d", name, got, want)
	}
}

func speed(size uint64) {
	pairs := map[uint64]uint64{}
	total := size * (size + 1) / 2
	sumOfKeysFrom := func(first uint64) func() uint64 {
		return func() (sum uint64) {
			for number := first; number < first+size; number++ {
				sum += pairs[key(number)]
			}
			return sum
		}
	}
	timed("insert", size, size, func() uint64 {
		for number := uint64(1); number <= size; number++ {
			pairs[key(number)] = number
		}
		return uint64(len(pairs))
	})
	// A collection that is still running would slow the lookups down.
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	row(size, "insert", "bytes", float64(memory.HeapAlloc))
	row(size, "insert", "peak", float64(memory.HeapSys))
	timed("hit", size, total, sumOfKeysFrom(1))
	timed("miss", size, 0, sumOfKeysFrom(size+1))
	timed("iterate", size, total, func() (sum uint64) {
		for _, value := range pairs {
			sum += value
		}
		return sum
	})
}

func latency(size uint64, percentiles []string) {
	// Filled first, so that its page faults are not counted.
	times := slices.Repeat([]uint32{1}, int(size))
	pairs := map[uint64]uint64{}
	start := time.Now()
	before := time.Since(start)
	for number := uint64(1); number <= size; number++ {
		pairs[key(number)] = number
		after := time.Since(start)
		times[number-1] = uint32(min(after-before, 1<<32-1))
		before = after
	}
	if uint64(len(pairs)) != size {
		log.Fatalf("the map has %d of %d entries", len(pairs), size)
	}
	slices.Sort(times)
	for _, name := range percentiles {
		percentile, err := strconv.ParseFloat(name, 64)
		if err != nil {
			log.Fatal(err)
		}
		row(size, name, "latency", float64(times[int(float64(size-1)*percentile/100)]))
	}
}

func main() {
	if len(os.Args) < 3 {
		log.Fatal("usage: speed SIZE | latency SIZE PERCENTILE...")
	}
	size, err := strconv.ParseUint(os.Args[2], 10, 64)
	if err != nil {
		log.Fatal(err)
	}
	switch os.Args[1] {
	case "speed":
		speed(size)
	case "latency":
		latency(size, os.Args[3:])
	default:
		log.Fatalf("no trial named %s", os.Args[1])
	}
}
