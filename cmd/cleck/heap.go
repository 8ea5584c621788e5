package main

import (
	"runtime/debug"
	"sort"

	"cleck/internal/base/machine"
)

// fitHeapToAddressSpace is for a command that reads a large file. The garbage collector knows nothing of ulimit -v, and
// would let the heap grow to twice what is in use.
func fitHeapToAddressSpace() {
	const ampleMebibytes = 16 << 10
	room := sort.Search(ampleMebibytes, func(mebibytes int) bool {
		return machine.NeedAddressSpace(int64(mebibytes)<<20) != nil
	})
	if room == ampleMebibytes {
		return
	}
	heapBytes := int64(room) << 20 * 3 / 5 // the rest is for threads, and for gaps in the heap
	usualLimit := debug.SetMemoryLimit(-1) // this only reads it
	debug.SetMemoryLimit(min(heapBytes, usualLimit))
}
