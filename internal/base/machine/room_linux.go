package machine

import (
	"errors"
	"fmt"
	"os"

	"github.com/dustin/go-humanize"
	"golang.org/x/sys/unix"
)

// Allocate gives a part of a file its room on the disk, and keeps the file's size and contents. Writing that part
// through mapped memory is then safe, whoever fills the disk. It returns false if the file system cannot do that.
func Allocate(file *os.File, offset, length int64) (allocated bool, err error) {
	const stepBytes = 16 << 20 // a signal undoes the call that it interrupts, so a long one might never finish
	end := offset + length
	for offset < end {
		err := unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_KEEP_SIZE, offset, min(end-offset, stepBytes))
		switch {
		case err == nil:
			offset += stepBytes
		case errors.Is(err, unix.EINTR):
		case errors.Is(err, errors.ErrUnsupported), errors.Is(err, unix.EINVAL):
			return false, nil
		default:
			return false, err
		}
	}
	return true, nil
}

// NeedAddressSpace reports an error if a limit keeps the process from mapping some bytes more.
func NeedAddressSpace(bytes int64) error {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil {
		return err
	}
	if limit.Cur == unix.RLIM_INFINITY {
		return nil
	}
	// A trial mapping would be exact, but while it lasted the heap could not grow.
	virtual, _, known := processMemory()
	if known && uint64(virtual+bytes) > limit.Cur {
		return fmt.Errorf("cannot allocate memory: the limit on address space (ulimit -v) is %s, at least %s too low",
			humanize.IBytes(limit.Cur), humanize.IBytes(uint64(virtual+bytes)-limit.Cur))
	}
	return nil
}
