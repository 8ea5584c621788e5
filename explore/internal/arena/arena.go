// Package arena hands out the engine's large arrays within a memory budget.
//
// Arrays live outside Go's heap, so freeing one returns its memory at once. An array that the budget has no room for
// is a mapped temporary file instead: slower, but every algorithm works on it unchanged. Elements hold no pointers.
package arena

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"
	"unsafe"

	"github.com/edsrzf/mmap-go"

	"cleck/internal/base/machine"
)

const (
	heapBelow     = 64 << 10 // smaller arrays are not worth a system call
	hugePageFrom  = 4 << 20
	residentFiles = 48 << 20 // of mapped files, before their pages are unloaded
	unloadPeriod  = 20 * time.Millisecond
)

// Arena is a budget and the arrays charged to it. Goroutines may share it.
type Arena struct {
	mutex         sync.Mutex
	budget, used  int64
	spilled       int64
	dir           string
	mappings      map[*byte]mapping
	stopUnloading chan struct{}
}

type mapping struct {
	memory mmap.MMap
	file   string // empty for plain memory
}

// New returns an Arena that spills into a folder, or into the system's temporary one if dir is empty.
func New(budget int64, dir string) *Arena {
	if dir == "" {
		dir = os.TempDir()
	}
	return &Arena{budget: budget, dir: dir, mappings: map[*byte]mapping{}}
}

// Room is the number of bytes left in the budget.
func (a *Arena) Room() int64 {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return max(a.budget-a.used, 0)
}

// Make returns a zeroed array.
func Make[T any](a *Arena, length int) ([]T, error) {
	var element T
	size := length * int(unsafe.Sizeof(element))
	if size < heapBelow {
		return make([]T, length), nil
	}
	memory, err := a.allocate(size)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), length), nil
}

// Free releases an array that Make returned. Nothing may use it afterwards.
func Free[T any](a *Arena, array []T) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.release((*byte)(unsafe.Pointer(unsafe.SliceData(array))))
}

func (a *Arena) allocate(size int) (mmap.MMap, error) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	var m mapping
	var err error
	if a.used+int64(size) > a.budget {
		m, err = a.mapFile(size)
	} else if m.memory, err = mmap.MapRegion(nil, size, mmap.COPY, mmap.ANON, 0); err == nil {
		if a.used += int64(size); size >= hugePageFrom {
			machine.PreferHugePages(m.memory)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot get %d bytes of working memory: %w", size, err)
	}
	a.mappings[&m.memory[0]] = m
	return m.memory, nil
}

func (a *Arena) mapFile(size int) (m mapping, err error) {
	// The files are sparse, so those already mapped may still need all their room.
	if err := machine.NeedDisk(a.dir, a.spilled+int64(size)); err != nil {
		return m, err
	}
	file, err := os.CreateTemp(a.dir, "cleck-array-")
	if err != nil {
		return m, err
	}
	if err = file.Truncate(int64(size)); err == nil {
		m.memory, err = mmap.Map(file, mmap.RDWR, 0)
	}
	// Unlinked at once where the system allows it, the file cannot outlive even a killed process.
	if err = errors.Join(err, file.Close()); err != nil || runtime.GOOS != "windows" {
		err = errors.Join(err, os.Remove(file.Name()))
	}
	if err != nil {
		return m, err
	}
	if m.file, a.spilled = file.Name(), a.spilled+int64(size); a.stopUnloading == nil {
		a.stopUnloading = make(chan struct{})
		go a.keepUnloading(a.stopUnloading)
	}
	return m, nil
}

func (a *Arena) keepUnloading(stop <-chan struct{}) {
	for tick := time.Tick(unloadPeriod); ; {
		select {
		case <-stop:
			return
		case <-tick:
		}
		if _, fileBacked := machine.Resident(); fileBacked > residentFiles+a.Room() {
			a.mutex.Lock()
			for _, m := range a.mappings {
				if m.file != "" {
					machine.Unload(m.memory)
				}
			}
			a.mutex.Unlock()
		}
	}
}

func (a *Arena) release(start *byte) {
	m, mapped := a.mappings[start]
	if !mapped {
		return
	}
	delete(a.mappings, start)
	if m.file == "" {
		a.used -= int64(len(m.memory))
	} else {
		a.spilled -= int64(len(m.memory))
	}
	_ = m.memory.Unmap() // it fails only for a bad address
	if m.file != "" && runtime.GOOS == "windows" {
		_ = os.Remove(m.file)
	}
}

// Close frees every array.
func (a *Arena) Close() {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for start := range a.mappings {
		a.release(start)
	}
	if a.stopUnloading != nil {
		close(a.stopUnloading)
	}
}
