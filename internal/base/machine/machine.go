// Package machine is what cleck asks of the operating system about memory and disk. Only NeedDisk bears on results;
// the rest is advice, which systems other than Linux go without.
package machine

import (
	"fmt"

	"github.com/dustin/go-humanize"
)

// diskReserve is left free, since a write through mapped memory to a full disk kills the process.
const diskReserve = 256 << 20

// NeedDisk reports an error unless the disk of a folder has room for some bytes and a reserve.
func NeedDisk(dir string, bytes int64) error {
	free, err := freeDisk(dir)
	if err != nil {
		return fmt.Errorf("cannot tell the free space in %s: %w", dir, err)
	}
	if free < uint64(bytes)+diskReserve {
		return fmt.Errorf("the disk that holds %s is about to fill: %s is free, and %s must stay so after writing %s; "+
			"make room and run the command again",
			dir, humanize.IBytes(free), humanize.IBytes(diskReserve), humanize.IBytes(uint64(bytes)))
	}
	return nil
}

// Memory is what the process holds in RAM, in bytes.
type Memory struct {
	Total      int64
	FileBacked int64 // the part of it that is pages of files
}
