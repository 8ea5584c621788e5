package arena

import (
	"errors"
	"os"
	"runtime"
	"time"

	"github.com/edsrzf/mmap-go"

	"cleck/internal/base/machine"
)

const (
	maxResidentFileBytes = 48 << 20 // beyond the room in the budget, before the pages of mapped files are unloaded
	unloadPeriod         = 20 * time.Millisecond

	canRemoveMappedFiles = runtime.GOOS != "windows"
)

// mapFile makes an array in a temporary file. The caller holds the mutex.
func (a *Arena) mapFile(size int) (mapping, error) {
	needed := int64(size)
	if a.sparseFiles {
		needed += a.fileBytes // those already mapped may still need all their room
	}
	if err := machine.NeedDisk(a.spillDir, needed); err != nil {
		return mapping{}, err
	}
	file, err := os.CreateTemp(a.spillDir, "cleck-array-")
	if err != nil {
		return mapping{}, err
	}
	bytes, err := a.mapAndClose(file, size)
	if err != nil {
		return mapping{}, errors.Join(err, os.Remove(file.Name()))
	}
	// Removed at once, the file cannot outlive even a killed process.
	if canRemoveMappedFiles {
		if err := os.Remove(file.Name()); err != nil {
			return mapping{}, errors.Join(err, bytes.Unmap())
		}
	}
	a.fileBytes += int64(size)
	if a.stopUnloading == nil {
		a.stopUnloading = make(chan struct{})
		go a.keepUnloading(a.stopUnloading)
	}
	return mapping{bytes: bytes, file: file.Name()}, nil
}

// mapAndClose gives a file a size and its room on the disk, and maps it. The mapping outlives the open file.
func (a *Arena) mapAndClose(file *os.File, size int) (mmap.MMap, error) {
	if err := file.Truncate(int64(size)); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	allocated, err := machine.Allocate(file, 0, int64(size))
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	a.sparseFiles = !allocated
	bytes, err := mmap.Map(file, mmap.RDWR, 0)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	if err := file.Close(); err != nil {
		return nil, errors.Join(err, bytes.Unmap())
	}
	return bytes, nil
}

// keepUnloading stops the pages of mapped files from adding up in the process's memory, until told to stop.
func (a *Arena) keepUnloading(stop <-chan struct{}) {
	ticks := time.Tick(unloadPeriod)
	for {
		select {
		case <-stop:
			return
		case <-ticks:
		}
		resident, known := machine.Resident()
		if known && resident.FileBacked > maxResidentFileBytes+a.Room() {
			a.unloadFiles()
		}
	}
}

func (a *Arena) unloadFiles() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for _, m := range a.mappings {
		if m.file != "" {
			machine.Unload(m.bytes)
		}
	}
}
