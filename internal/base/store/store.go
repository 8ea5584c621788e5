// Package store keeps states and results in badger, in a folder that it alone owns.
//
// Every value carries a checksum. Callers put what a value depends on into its key, so one store serves any number
// of questions without mixing them. A store that is refused is left as it was.
package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/gofrs/flock"

	"cleck/internal/base/machine"
)

const (
	// ChecksumBytes is what Put appends to a value.
	ChecksumBytes = 8
	// unloadAfterBytes bounds how much of badger's mapped value log stays in the process's memory.
	unloadAfterBytes = 16 << 20
)

// Store is an open store. Goroutines may share it.
type Store struct {
	dir       string
	temporary bool
	lock      *flock.Flock
	db        *badger.DB

	logMapping   sync.Mutex   // held wherever badger may remap its value log, and while the log's pages are unloaded
	bytesTouched atomic.Int64 // read or written since they last were
}

// Open opens the store in a folder, or makes one where the folder is missing or empty.
func Open(dir string) (*Store, error) {
	if err := prepareFolder(dir); err != nil {
		return nil, err
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	s := &Store{lock: lock}
	if err := s.openDatabase(dir); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return s, nil
}

// OpenTemporary makes a store that Close removes.
func OpenTemporary() (*Store, error) {
	dir, err := os.MkdirTemp("", "cleck-store-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary store: %w", err)
	}
	s, err := Open(dir)
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	s.temporary = true
	return s, nil
}

func (s *Store) openDatabase(dir string) error {
	var err error
	s.dir, err = realPath(dir)
	if err != nil {
		return err
	}
	if err := machine.NeedDisk(s.dir, 0); err != nil {
		return err
	}
	if err := s.breakSeal(); err != nil {
		return err
	}
	s.db, err = badger.Open(badgerOptions(s.databaseDir()))
	if err != nil {
		return s.Damaged(err)
	}
	return nil
}

// badgerOptions keeps badger small; its defaults take over 1 GB. Large values go to the log, so the tree stays tiny.
func badgerOptions(dir string) badger.Options {
	return badger.DefaultOptions(dir).
		WithLogger(nil).
		WithMetricsEnabled(false).
		WithMemTableSize(4 << 20).
		WithNumMemtables(2).
		WithNumCompactors(2).
		WithBaseTableSize(1 << 20).
		WithValueThreshold(1 << 10).
		WithValueLogFileSize(256 << 20).
		WithDetectConflicts(false).
		WithCompression(options.None).
		WithBlockCacheSize(0).
		WithChecksumVerificationMode(options.OnTableRead)
}

// Dir is the store's folder.
func (s *Store) Dir() string { return s.dir }

// Temporary reports whether nothing will outlive Close.
func (s *Store) Temporary() bool { return s.temporary }

// Damaged is the error for a store whose contents are not what was written.
func (s *Store) Damaged(cause error) error {
	return fmt.Errorf("the store in %s is damaged (%.200w); it is left as it is, so use another folder", s.dir, cause)
}

// Put writes a value. It may append to the slice, and keep it.
func (s *Store) Put(key string, value []byte) error {
	if err := machine.NeedDisk(s.dir, int64(len(value))); err != nil {
		return err
	}
	stored := binary.LittleEndian.AppendUint64(value, checksum(key, value))
	s.logMapping.Lock()
	err := s.db.Update(func(txn *badger.Txn) error { return txn.Set([]byte(key), stored) })
	s.logMapping.Unlock()
	if err != nil {
		return fmt.Errorf("cannot write to the store in %s: %.200w", s.dir, err)
	}
	s.countTouched(len(stored))
	return nil
}

// Get returns a value whose checksum is right, or nil where there is none.
func (s *Store) Get(key string) ([]byte, error) {
	var value []byte
	var storedChecksum uint64
	err := s.read(key, func(lent []byte, sum uint64) {
		value = append([]byte{}, lent...) // not nil, even if it is empty
		storedChecksum = sum
	})
	if errors.Is(err, badger.ErrKeyNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, s.Damaged(err)
	}
	if storedChecksum != checksum(key, value) {
		return nil, s.Damaged(errors.New("a checksum is wrong"))
	}
	return value, nil
}

// Peek lends a value that this process has already written or got, without copying or checking it.
// The function must not use the store.
func (s *Store) Peek(key string, use func(value []byte)) error {
	err := s.read(key, func(lent []byte, _ uint64) { use(lent) })
	if err != nil {
		return s.Damaged(err)
	}
	return nil
}

// read lends a value and the checksum that was stored with it.
func (s *Store) read(key string, use func(value []byte, checksum uint64)) error {
	bytesRead := 0
	split := func(stored []byte) error {
		if len(stored) < ChecksumBytes {
			return errors.New("a value is cut short")
		}
		bytesRead = len(stored) - ChecksumBytes
		use(stored[:bytesRead], binary.LittleEndian.Uint64(stored[bytesRead:]))
		return nil
	}
	err := s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get([]byte(key))
		if err != nil {
			return err
		}
		return item.Value(split)
	})
	s.countTouched(bytesRead)
	return err
}

// checksum covers the key too, so that a value under the wrong key is caught.
func checksum(key string, value []byte) uint64 {
	return xxhash.Sum64String(key) ^ xxhash.Sum64(value)
}

// countTouched accounts for bytes of the value log that are in memory, and unloads them when there are enough.
func (s *Store) countTouched(bytes int) {
	if s.bytesTouched.Add(int64(bytes)) <= unloadAfterBytes {
		return
	}
	if s.bytesTouched.Swap(0) <= unloadAfterBytes {
		return // another goroutine came first
	}
	s.logMapping.Lock()
	defer s.logMapping.Unlock()
	machine.UnloadFiles(s.databaseDir(), valueLogSuffix)
}

// Sync returns once what was written would survive a loss of power.
func (s *Store) Sync() error { return s.db.Sync() }

// Close ends all use of the store.
func (s *Store) Close() error {
	s.logMapping.Lock()
	defer s.logMapping.Unlock()
	err := s.db.Close()
	if s.temporary {
		return errors.Join(err, s.lock.Close(), os.RemoveAll(s.dir))
	}
	if err == nil {
		err = s.writeSeal()
	}
	return errors.Join(err, s.lock.Close())
}
