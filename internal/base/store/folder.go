package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/gofrs/flock"

	"cleck/internal/base/textfile"
)

// Format is the version of a store's layout, of the keys in it, and of their values.
const Format = 1

const (
	markerName = "CLECK-STORE"
	markerText = "cleck store, format %d\n"
	lockName   = "lock"
	sealName   = "seal.json"
)

func (s *Store) databaseDir() string { return filepath.Join(s.dir, "badger") }

// claim locks a folder that is a store, or that is empty and becomes one.
func claim(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot use %s as a store: %w", dir, err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	marker := filepath.Join(dir, markerName)
	text, err := os.ReadFile(marker)
	var format int
	switch _, unreadable := fmt.Sscanf(string(text), markerText, &format); {
	case len(entries) == 0, err == nil && len(text) == 0 && len(entries) == 1: // or killed while it was being made
		if err := os.WriteFile(marker, fmt.Appendf(nil, markerText, Format), 0o666); err != nil {
			return nil, err
		}
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s is not a store and not empty; name a new or empty folder", dir)
	case err != nil:
		return nil, err
	case unreadable != nil || format < 1:
		return nil, fmt.Errorf("the store in %s is damaged: %s does not give its format", dir, markerName)
	case format > Format:
		return nil, fmt.Errorf("the store in %s has format %d, and this cleck reads up to format %d; use a newer cleck", dir, format, Format)
	}
	lock := flock.New(filepath.Join(dir, lockName))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot lock the store in %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("the store in %s is in use by another run; wait for it, or name another folder", dir)
	}
	return lock, nil
}

// A seal describes the files of a store that was closed properly. Badger repairs some damage by cutting files short
// and meets other damage with a panic, so the seal is checked before badger sees the files.

// describeFiles gives each file's size, and its hash unless it is a log, whose values have their own checksums.
func (s *Store) describeFiles() (map[string]string, error) {
	entries, err := os.ReadDir(s.databaseDir())
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, entry := range entries {
		if files[entry.Name()], err = describeFile(filepath.Join(s.databaseDir(), entry.Name())); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func describeFile(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	const logHeaderBytes = 20
	hashed, hash := info.Size(), xxhash.New()
	if strings.HasSuffix(path, ".vlog") {
		hashed = logHeaderBytes
	}
	_, err = io.Copy(hash, io.LimitReader(file, hashed))
	return fmt.Sprintf("%d bytes, %016x", info.Size(), hash.Sum64()), err
}

func (s *Store) seal() error {
	files, err := s.describeFiles()
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(files, "", " ")
	if err != nil {
		return err
	}
	return textfile.Write(filepath.Join(s.dir, sealName), text)
}

// breakSeal checks the seal and removes it. Without a seal, it clears up after a crash.
func (s *Store) breakSeal() error {
	path := filepath.Join(s.dir, sealName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s.removeEmptyFiles()
	}
	var sealed, found map[string]string
	if err == nil {
		err = json.Unmarshal(text, &sealed)
	}
	if err == nil {
		found, err = s.describeFiles()
	}
	if err != nil {
		return s.Damaged(err)
	}
	for _, name := range slices.Sorted(maps.Keys(sealed)) {
		if found[name] != sealed[name] {
			return s.Damaged(fmt.Errorf("%s has changed or is missing", name))
		}
	}
	return os.Remove(path)
}

// removeEmptyFiles deletes the files that a killed run made but never sized, which badger refuses to open.
func (s *Store) removeEmptyFiles() error {
	entries, _ := os.ReadDir(s.databaseDir()) // a new store has no such folder yet
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && info.Size() == 0 && entry.Name() != "MANIFEST" {
			if err := os.Remove(filepath.Join(s.databaseDir(), entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}
