// Package machine is what cleck asks of the operating system about memory and disk.
//
// The Need functions find a shortage before it strikes, since one that strikes in mapped memory or in Go's heap kills
// the process. The rest is advice, which systems other than Linux go without.
package machine

import (
	"errors"
	"fmt"
	"syscall"

	"github.com/dustin/go-humanize"
)

// diskReserve is left free for the writes through mapped memory whose room cannot be allocated beforehand.
const diskReserve = 256 << 20

// HeapReserve is the address space to leave for Go's heap, which takes it 64 MiB at a time.
const HeapReserve = 128 << 20

// ErrDiskFull is wrapped by every error about a lack of disk space.
var ErrDiskFull = errors.New("about to fill")

// NeedDisk reports an error unless the disk of a folder has room for some bytes and a reserve.
func NeedDisk(dir string, bytes int64) error {
	free, err := freeDisk(dir)
	if err != nil {
		return fmt.Errorf("cannot tell the free space in %s: %w", dir, err)
	}
	if free < uint64(bytes)+diskReserve {
		return diskFull(dir, fmt.Sprintf("%s is free, and %s must stay so after writing %s",
			humanize.IBytes(free), humanize.IBytes(diskReserve), humanize.IBytes(uint64(bytes))))
	}
	return nil
}

func diskFull(dir, detail string) error {
	return fmt.Errorf("the disk that holds %s is %w: %s; make room and run the command again", dir, ErrDiskFull, detail)
}

// Explain adds the remedy to an error of the system that came of work in a folder. Other errors pass unchanged.
func Explain(dir string, err error) error {
	errno, _ := errors.AsType[syscall.Errno](err)
	switch errno {
	case syscall.ENOSPC, syscall.EDQUOT:
		return diskFull(dir, errno.Error())
	case syscall.EMFILE:
		return fmt.Errorf("%w; raise the limit on open files (ulimit -n)", errno)
	case syscall.EFBIG:
		return fmt.Errorf("%w; raise the limit on file size (ulimit -f), or use another file system", errno)
	case syscall.ENOMEM:
		return fmt.Errorf("%w; raise the limit on address space (ulimit -v), or use a machine with more memory", errno)
	default:
		return err
	}
}

// Memory is what the process holds in RAM, in bytes.
type Memory struct {
	Total      int64
	FileBacked int64 // the part of it that is pages of files
}
