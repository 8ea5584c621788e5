//go:build unix

package machine

import (
	"fmt"
	"io/fs"

	"github.com/dustin/go-humanize"
	"golang.org/x/sys/unix"
)

func freeDisk(dir string) (uint64, error) {
	var stat unix.Statfs_t
	err := unix.Statfs(dir, &stat)
	return uint64(stat.Bavail) * uint64(stat.Bsize), err
}

// NeedFileSize reports an error if the process may not make a file of some size.
func NeedFileSize(bytes int64) error {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_FSIZE, &limit); err != nil {
		return err
	}
	if uint64(limit.Cur) < uint64(bytes) {
		return fmt.Errorf("file too large: one of %s is needed, and the limit on file size (ulimit -f) is %s; raise it",
			humanize.IBytes(uint64(bytes)), humanize.IBytes(uint64(limit.Cur)))
	}
	return nil
}

// NeedWritable reports an error if the process may not make and remove files in a folder.
func NeedWritable(dir string) error {
	if err := unix.Access(dir, unix.W_OK|unix.X_OK); err != nil {
		return &fs.PathError{Op: "write to", Path: dir, Err: err}
	}
	return nil
}
