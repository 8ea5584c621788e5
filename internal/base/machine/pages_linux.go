package machine

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// Advice that the system does not take costs only time or memory, so its errors are dropped.

// PreferHugePages asks for large pages, which make random access to a large table cheaper.
func PreferHugePages(memory []byte) {
	_ = unix.Madvise(memory, unix.MADV_HUGEPAGE)
}

// Unload takes the pages of a shared file mapping out of the process. Their contents stay in the file.
func Unload(mapping []byte) {
	_ = unix.Madvise(mapping, unix.MADV_DONTNEED)
}

// UnloadFiles is Unload for the mapped files in a folder whose names end in suffix.
// The caller must keep them from being unmapped meanwhile: other memory at the same address would be erased.
func UnloadFiles(dir, suffix string) {
	maps, err := os.ReadFile("/proc/self/maps")
	if err != nil {
		return
	}
	// A line is "START-END MODE OFFSET DEVICE INODE PATH", and the mode of a shared mapping ends in "s".
	for line := range strings.Lines(string(maps)) {
		pathStart := strings.IndexByte(line, '/')
		if pathStart < 0 {
			continue
		}
		path := strings.TrimSuffix(line[pathStart:], "\n")
		if !strings.HasPrefix(path, dir+"/") || !strings.HasSuffix(path, suffix) {
			continue
		}
		var start, end uintptr
		var mode string
		_, err := fmt.Sscanf(line, "%x-%x %s", &start, &end, &mode)
		if err == nil && strings.HasSuffix(mode, "s") {
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, end-start, unix.MADV_DONTNEED)
		}
	}
}

// StartWriteback sends a file's changed pages to the disk without waiting, which leaves a later sync little to do.
func StartWriteback(file *os.File) {
	_ = unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE)
}

// Resident is the memory that the process holds, if the system tells.
func Resident() (memory Memory, known bool) {
	_, memory, known = processMemory()
	return memory, known
}

func processMemory() (virtualBytes int64, resident Memory, known bool) {
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, Memory{}, false
	}
	var virtualPages, residentPages, filePages int64
	if _, err := fmt.Sscan(string(statm), &virtualPages, &residentPages, &filePages); err != nil {
		return 0, Memory{}, false
	}
	pageBytes := int64(os.Getpagesize())
	return virtualPages * pageBytes, Memory{Total: residentPages * pageBytes, FileBacked: filePages * pageBytes}, true
}
