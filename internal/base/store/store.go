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
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/gofrs/flock"

	"cleck/internal/base/machine"
)

const (
	checksumBytes = 8
	// unloadEvery bounds how much of badger's mapped log stays in the process's memory.
	unloadEvery = 16 << 20
)

// Store is an open store. Goroutines may share it.
type Store struct {
	dir       string
	temporary bool
	lock      *flock.Flock
	db        *badger.DB
	writing   sync.Mutex // held wherever badger may remap its log
	touched   atomic.Int64
}

// Open opens the store in a folder, or makes one where the folder is missing or empty.
func Open(dir string) (*Store, error) {
	lock, err := claim(dir)
	if err != nil {
		return nil, err
	}
	s := &Store{lock: lock}
	if s.dir, err = filepath.Abs(dir); err == nil {
		s.dir, err = filepath.EvalSymlinks(s.dir)
	}
	if err == nil {
		err = s.openDatabase()
	}
	if err != nil {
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

func (s *Store) openDatabase() (err error) {
	if err := machine.NeedDisk(s.dir, 0); err != nil {
		return err
	}
	if err := s.breakSeal(); err != nil {
		return err
	}
	// The defaults take over 1 GB. Large values go to the log, so the tree stays tiny.
	settings := badger.DefaultOptions(s.databaseDir()).WithLogger(nil).WithMetricsEnabled(false).
		WithMemTableSize(4 << 20).WithNumMemtables(2).WithNumCompactors(2).WithBaseTableSize(1 << 20).
		WithValueThreshold(1 << 10).WithValueLogFileSize(256 << 20).WithDetectConflicts(false).
		WithCompression(options.None).WithBlockCacheSize(0).WithChecksumVerificationMode(options.OnTableRead)
	if s.db, err = badger.Open(settings); err != nil {
		return s.Damaged(err)
	}
	return nil
}

// Dir is the store's folder.
func (s *Store) Dir() string { return s.dir }

// Temporary reports whether nothing will outlive Close.
func (s *Store) Temporary() bool { return s.temporary }

// Damaged is the error for a store whose contents are not what was written.
func (s *Store) Damaged(cause error) error {
	return fmt.Errorf("the store in %s is damaged (%.200w); it is left as it is, so use another folder", s.dir, cause)
}

// Put writes a value. It may append to the slice.
func (s *Store) Put(key string, value []byte) error {
	if err := machine.NeedDisk(s.dir, int64(len(value))); err != nil {
		return err
	}
	value = binary.LittleEndian.AppendUint64(value, checksum(key, value))
	s.writing.Lock()
	err := s.db.Update(func(txn *badger.Txn) error { return txn.Set([]byte(key), value) })
	s.writing.Unlock()
	if err != nil {
		return fmt.Errorf("cannot write to the store in %s: %.200w", s.dir, err)
	}
	s.touch(len(value))
	return nil
}

// Get returns a value whose checksum is right, or nil where there is none.
func (s *Store) Get(key string) (value []byte, err error) {
	intact := true
	err = s.view(key, func(stored []byte, sum uint64) {
		value, intact = append([]byte{}, stored...), sum == checksum(key, stored)
	})
	switch {
	case errors.Is(err, badger.ErrKeyNotFound):
		return nil, nil
	case err != nil:
		return nil, s.Damaged(err)
	case !intact:
		return nil, s.Damaged(errors.New("a checksum is wrong"))
	}
	return value, nil
}

// Peek lends a value that this process has already written or got, without copying or checking it.
// The function must not use the store.
func (s *Store) Peek(key string, use func(value []byte)) error {
	if err := s.view(key, func(stored []byte, _ uint64) { use(stored) }); err != nil {
		return s.Damaged(err)
	}
	return nil
}

func (s *Store) view(key string, use func(value []byte, checksum uint64)) error {
	size := 0
	defer func() { s.touch(size) }()
	return s.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get([]byte(key))
		if err != nil {
			return err
		}
		return item.Value(func(stored []byte) error {
			if size = len(stored) - checksumBytes; size < 0 {
				return errors.New("a value is cut short")
			}
			use(stored[:size], binary.LittleEndian.Uint64(stored[size:]))
			return nil
		})
	})
}

func checksum(key string, value []byte) uint64 { return xxhash.Sum64String(key) ^ xxhash.Sum64(value) }

func (s *Store) touch(bytes int) {
	if s.touched.Add(int64(bytes)) > unloadEvery && s.touched.Swap(0) > unloadEvery {
		s.writing.Lock()
		defer s.writing.Unlock()
		machine.UnloadFiles(s.databaseDir(), ".vlog")
	}
}

// Sync returns once what was written would survive a loss of power.
func (s *Store) Sync() error { return s.db.Sync() }

// Close ends all use of the store.
func (s *Store) Close() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	err := s.db.Close()
	if s.temporary {
		return errors.Join(err, s.lock.Close(), os.RemoveAll(s.dir))
	}
	if err == nil {
		err = s.seal()
	}
	return errors.Join(err, s.lock.Close())
}
