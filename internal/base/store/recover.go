package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
)

// A store without a seal is new, or its run was killed. If the machine went down too, the end of the value log may be
// torn, while the keys that point into it are whole. Recovery deletes those keys, so that callers find their values
// missing and compute them again. It does so at once for all questions: when the store has been sealed again, a value
// that cannot be read means damage.

// CheckpointName is the last part of a key whose earlier values stay true. If a crash tears its value, the key gets the
// last whole one back. Other keys never do, since a checkpoint may describe their latest value.
const CheckpointName = "manifest"

func (s *Store) openUnsealed(files []fs.FileInfo) error {
	if err := s.checkTables(files); err != nil {
		return err
	}
	if err := s.removeEmptyFiles(); err != nil {
		return err
	}
	err := s.startBadger()
	if err == nil {
		err = s.dropTornValues()
	}
	if err == nil {
		return nil
	}
	s.fail(cannot("open", s.dir, s.damagedUnlessSystem(err))) // so that it stays unsealed
	return s.Err()
}

// damagedUnlessSystem takes an error of badger's for damage, unless the system caused it.
func (s *Store) damagedUnlessSystem(err error) error {
	_, named := errors.AsType[storeError](err)
	_, ofSystem := errors.AsType[syscall.Errno](s.systemCause(err))
	if named || ofSystem {
		return err
	}
	return s.Damaged(err)
}

// checkTables stands in for the seal. Badger meets a damaged table with a panic in a goroutine of its own, and a
// missing MANIFEST by deleting all tables.
func (s *Store) checkTables(files []fs.FileInfo) error {
	isTable := func(file fs.FileInfo) bool { return strings.HasSuffix(file.Name(), ".sst") }
	file, err := os.Open(s.databaseFile(badger.ManifestFilename))
	if errors.Is(err, fs.ErrNotExist) {
		if slices.ContainsFunc(files, isTable) {
			return s.Damaged(fmt.Errorf("%s is missing", badger.ManifestFilename))
		}
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	manifest, _, err := badger.ReplayManifestFile(file, 0, s.badgerOptions())
	if err != nil {
		return s.damagedUnlessSystem(err)
	}
	for id := range manifest.Tables {
		name := table.IDToFilename(id)
		contents, err := os.ReadFile(s.databaseFile(name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		if !isWholeTable(contents) {
			return s.Damaged(fmt.Errorf("%s has changed or is missing", name))
		}
	}
	return nil
}

func isWholeTable(contents []byte) (whole bool) {
	defer func() { _ = recover() }() // whole stays false
	opened, err := table.OpenInMemoryTable(contents, 0, &table.Options{})
	return err == nil && opened.VerifyChecksum() == nil
}

// removeEmptyFiles deletes the files that were made but never sized, which badger refuses to open.
func (s *Store) removeEmptyFiles() error {
	files, err := s.listDatabase()
	if err != nil {
		return err
	}
	for _, file := range files {
		if file.Size() > 0 {
			continue
		}
		if err := os.Remove(s.databaseFile(file.Name())); err != nil {
			return err
		}
	}
	return nil
}

// dropTornValues writes no value until all torn ones are gone. So if it is killed, those left are still the newest.
func (s *Store) dropTornValues() error {
	torn, err := s.findTornValues()
	if err != nil {
		return err
	}
	checkpoints := map[string][]byte{}
	for _, key := range torn {
		if path.Base(key) == CheckpointName {
			checkpoints[key], err = s.earlierValue(key)
			if err != nil {
				return err
			}
		}
		if err := s.write(len(key), 0, func(txn *badger.Txn) error { return txn.Delete([]byte(key)) }); err != nil {
			return err
		}
	}
	for key, value := range checkpoints {
		if value == nil {
			continue
		}
		if err := s.Put(key, value); err != nil {
			return err
		}
	}
	return nil
}

// findTornValues looks back, twice as far each time, until it meets a whole value in the log. Badger has cut the log
// at its first bad entry, so all older values are there, and a large store need not be read.
func (s *Store) findTornValues() ([]string, error) {
	newest := s.db.MaxVersion()
	for span := uint64(16); ; span *= 2 {
		since := newest - min(span, newest)
		torn, metWhole, err := s.findTornValuesSince(since)
		if err != nil || metWhole || since == 0 {
			return torn, err
		}
	}
}

func (s *Store) findTornValuesSince(version uint64) (torn []string, metWhole bool, err error) {
	err = s.view(func(txn *badger.Txn) error {
		items := txn.NewIterator(badger.IteratorOptions{SinceTs: version})
		defer items.Close()
		for items.Rewind(); items.Valid(); items.Next() {
			item := items.Item()
			if item.ValueSize() < valueThreshold/2 {
				continue // it is not in the log; the size is only an estimate
			}
			value := s.wholeValue(item)
			if value == nil {
				torn = append(torn, string(item.Key()))
			}
			if len(value) >= valueThreshold {
				metWhole = true
			}
		}
		return nil
	})
	return torn, metWhole, err
}

// earlierValue returns the last whole value of a key since it was last deleted, or nil.
func (s *Store) earlierValue(key string) (value []byte, err error) {
	err = s.view(func(txn *badger.Txn) error {
		versions := txn.NewKeyIterator([]byte(key), badger.IteratorOptions{})
		defer versions.Close()
		for versions.Rewind(); versions.Valid() && value == nil; versions.Next() {
			if versions.Item().IsDeletedOrExpired() {
				break
			}
			value = s.wholeValue(versions.Item())
		}
		return nil
	})
	return value, err
}

// wholeValue returns nil for a value that is not as it was written.
func (s *Store) wholeValue(item *badger.Item) []byte {
	var value []byte
	_ = s.lend(item, func(lent []byte, sum uint64) { // after an error, value is nil
		if sum == checksum(string(item.Key()), lent) {
			value = bytes.Clone(lent)
		}
	})
	return value
}
