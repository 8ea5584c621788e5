package bdd

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// table allocates an array that will be read at random. Huge pages spare it most misses of the address cache.
func table[T node | cell | entry | uint32](size int) []T {
	t := make([]T, size)
	if bytes := size * int(unsafe.Sizeof(t[0])); bytes >= 4<<20 {
		// Only a hint: a kernel that declines is merely slower.
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&t[0])), bytes), unix.MADV_HUGEPAGE)
	}
	return t
}
