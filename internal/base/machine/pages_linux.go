package machine

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks for large pages, which make random access to a large table cheaper.
func PreferHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }

// Unload takes the pages of a shared file mapping out of the process. Their contents stay in the file.
func Unload(mapping []byte) { _ = unix.Madvise(mapping, unix.MADV_DONTNEED) }

// UnloadFiles is Unload for the mapped files in a folder whose names end in suffix.
// The caller must keep them from being unmapped meanwhile: other memory at the same address would be erased.
func UnloadFiles(dir, suffix string) {
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		at := strings.IndexByte(line, '/')
		if at < 0 || !strings.HasPrefix(line[at:], dir+"/") || !strings.HasSuffix(line, suffix+"\n") {
			continue
		}
		var start, end uintptr
		var mode string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &start, &end, &mode); err == nil && strings.HasSuffix(mode, "s") {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_DONTNEED)
		}
	}
}

// Resident is the memory that the process holds, and the part of it that files back. Both are 0 where unknown.
func Resident() (total, fileBacked int64) {
	statm, _ := os.ReadFile("/proc/self/statm")
	var virtual int64
	_, _ = fmt.Sscan(string(statm), &virtual, &total, &fileBacked)
	return total * int64(os.Getpagesize()), fileBacked * int64(os.Getpagesize())
}
