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

	"cleck/internal/base/textfile"
)

// A seal gives the sizes and hashes of the database's files when the store was closed. Badger repairs some damage by
// cutting files short and meets other damage with a panic, so the seal is checked before badger sees the files.

const (
	valueLogSuffix      = ".vlog"
	valueLogHeaderBytes = 20
)

func (s *Store) writeSeal() error {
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

// breakSeal checks the seal and removes it. A store without one is new or was never closed, and it clears that up.
func (s *Store) breakSeal() error {
	path := filepath.Join(s.dir, sealName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return s.removeEmptyFiles()
	}
	if err != nil {
		return s.Damaged(err)
	}
	if err := s.checkSeal(text); err != nil {
		return s.Damaged(err)
	}
	return os.Remove(path)
}

func (s *Store) checkSeal(text []byte) error {
	var sealed map[string]string
	if err := json.Unmarshal(text, &sealed); err != nil {
		return err
	}
	found, err := s.describeFiles()
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(sealed)) {
		if found[name] != sealed[name] {
			return fmt.Errorf("%s has changed or is missing", name)
		}
	}
	return nil
}

// describeFiles describes each file of the database, by name.
func (s *Store) describeFiles() (map[string]string, error) {
	entries, err := os.ReadDir(s.databaseDir())
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, entry := range entries {
		description, err := describeFile(filepath.Join(s.databaseDir(), entry.Name()))
		if err != nil {
			return nil, err
		}
		files[entry.Name()] = description
	}
	return files, nil
}

// describeFile gives a file's size and hash. Of a value log it hashes only the header: those files are large, and their
// values have checksums of their own.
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
	hashedBytes := info.Size()
	if strings.HasSuffix(path, valueLogSuffix) {
		hashedBytes = valueLogHeaderBytes
	}
	hash := xxhash.New()
	if _, err := io.Copy(hash, io.LimitReader(file, hashedBytes)); err != nil {
		return "", err
	}
	return fmt.Sprintf("%d bytes, %016x", info.Size(), hash.Sum64()), nil
}

// removeEmptyFiles deletes the files that a killed run made but never sized, which badger refuses to open. An empty
// MANIFEST stays: without it badger would take the database for a new one.
func (s *Store) removeEmptyFiles() error {
	entries, _ := os.ReadDir(s.databaseDir()) // a new store has no such folder, and badger reports any other trouble
	for _, entry := range entries {
		info, err := entry.Info()
		isEmptyFile := err == nil && info.Mode().IsRegular() && info.Size() == 0
		if !isEmptyFile || entry.Name() == "MANIFEST" {
			continue
		}
		if err := os.Remove(filepath.Join(s.databaseDir(), entry.Name())); err != nil {
			return err
		}
	}
	return nil
}
