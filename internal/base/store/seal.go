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

func (s *Store) sealPath() string {
	return filepath.Join(s.dir, sealName)
}

func (s *Store) writeSeal() error {
	files, err := s.describeFiles()
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(files, "", " ")
	if err != nil {
		return err
	}
	return textfile.Write(s.sealPath(), text)
}

// checkSeal reports whether the store has a seal, and is an error if the files do not match it. A store without one is
// new or was never closed.
func (s *Store) checkSeal() (sealed bool, err error) {
	text, err := os.ReadFile(s.sealPath())
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	var recorded map[string]string
	if err := json.Unmarshal(text, &recorded); err != nil {
		return false, s.Damaged(fmt.Errorf("%s is not as it was written", sealName))
	}
	found, err := s.describeFiles()
	if err != nil {
		return false, err
	}
	for _, name := range slices.Sorted(maps.Keys(recorded)) {
		if found[name] != recorded[name] {
			return false, s.Damaged(fmt.Errorf("%s has changed or is missing", name))
		}
	}
	return true, s.checkNewestValueLog()
}

// describeFiles describes each file of the database, by name.
func (s *Store) describeFiles() (map[string]string, error) {
	entries, err := s.listDatabase()
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, entry := range entries {
		description, err := describeFile(s.databaseFile(entry.Name()))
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
