package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"cleck/internal/base/machine"
)

// Format is the version of a store's layout, of the keys in it, and of their values.
const Format = 1

// What a store's folder holds.
const (
	markerName   = "CLECK-STORE" // says that the folder is a store, and of which Format
	lockName     = "lock"        // locked by the run that has the store open
	sealName     = "seal.json"   // there while the store is properly closed
	databaseName = "badger"

	markerText = "cleck store, format %d\n"
)

func (s *Store) databaseDir() string {
	return filepath.Join(s.dir, databaseName)
}

func (s *Store) databaseFile(name string) string {
	return filepath.Join(s.databaseDir(), name)
}

// prepareFolder makes a store of a folder that is missing or empty, and refuses any other that is not one already.
func prepareFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot use %s as a store: %w", dir, machine.Explain(dir, err))
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return cannot("open", dir, err)
	}
	if len(entries) == 0 {
		return writeMarker(dir)
	}
	marker, err := os.ReadFile(filepath.Join(dir, markerName))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is not a store and not empty; name a new or empty folder", dir)
	}
	if err != nil {
		return cannot("open", dir, err)
	}
	if len(marker) == 0 && len(entries) == 1 {
		return writeMarker(dir) // a run was killed while it wrote the marker
	}
	return checkFormat(dir, string(marker))
}

func writeMarker(dir string) error {
	err := os.WriteFile(filepath.Join(dir, markerName), fmt.Appendf(nil, markerText, Format), 0o666)
	if err != nil {
		return cannot("make", dir, err)
	}
	return nil
}

func checkFormat(dir, marker string) error {
	var format int
	_, err := fmt.Sscanf(marker, markerText, &format)
	if err != nil || format < 1 {
		return fmt.Errorf("the store in %s is damaged: %s does not give its format", dir, markerName)
	}
	if format > Format {
		return fmt.Errorf("the store in %s has format %d, and this cleck reads up to format %d; use a newer cleck",
			dir, format, Format)
	}
	return nil
}

// lockFolder keeps other runs out of a store until the lock is closed. It waits a moment for a run that is ending.
func lockFolder(dir string) (*flock.Flock, error) {
	const attempts = 5
	lock := flock.New(filepath.Join(dir, lockName))
	for range attempts {
		locked, err := lock.TryLock()
		if err != nil {
			return nil, cannot("lock", dir, err)
		}
		if locked {
			return lock, nil
		}
		time.Sleep(pollPeriod)
	}
	return nil, fmt.Errorf("the store in %s is in use by another run; wait for it, or name another folder", dir)
}

// listDatabase describes the files of the database, of which a new store has none.
func (s *Store) listDatabase() ([]fs.FileInfo, error) {
	entries, err := os.ReadDir(s.databaseDir())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var files []fs.FileInfo
	for _, entry := range entries {
		info, err := os.Stat(s.databaseFile(entry.Name()))
		if errors.Is(err, fs.ErrNotExist) {
			continue // an open database removes files at any time
		}
		if err != nil {
			return nil, err
		}
		if info.Mode().IsRegular() {
			files = append(files, info)
		}
	}
	return files, nil
}

// realPath is the path of a folder as the system reports it for mapped files.
func realPath(dir string) (string, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}
