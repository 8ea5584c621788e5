package store

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"cleck/internal/base/machine"
)

// Close ends all use of the store. It returns the store's fault, if it has had one.
func (s *Store) Close() (err error) {
	s.closeOnce.Do(func() {
		close(s.closing)
		defer s.end.work(nil)
		switch {
		case s.db == nil:
			err = s.lock.Close()
		case s.temporary:
			err = s.discard()
		default:
			err = s.closeAndKeep()
		}
	})
	return err
}

func (s *Store) closeAndKeep() error {
	// Closing writes a table through mapped memory, which on a full disk would kill the process. It can wait, since
	// the logs have all that the table would.
	if s.diskIsFull() {
		go func() {
			for s.diskIsFull() {
				time.Sleep(pollPeriod)
			}
			s.closeAndSeal()
		}()
		return s.Err()
	}
	closed := make(chan error, 1)
	go func() {
		s.closeAndSeal()
		closed <- nil
	}()
	_, _ = s.await(closed) // a store that is not closed in time has lost nothing
	return s.Err()
}

func (s *Store) diskIsFull() bool {
	return errors.Is(machine.NeedDisk(s.dir, 0), machine.ErrDiskFull)
}

// closeAndSeal leaves a store that has had a fault unsealed, so that the next run recovers it.
func (s *Store) closeAndSeal() {
	defer s.lock.Close()
	s.checkFolder()
	if errors.Is(s.Err(), errRemoved) {
		// Badger makes and removes files by their paths, where another run may have made a new store by now.
		if _, err := os.Stat(s.databaseDir()); !errors.Is(err, fs.ErrNotExist) {
			return
		}
	}
	err := s.closeDatabase()
	if err == nil && s.Err() == nil {
		err = s.writeSeal()
	}
	if err != nil {
		s.failTo("close", err)
	}
}

func (s *Store) closeDatabase() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.db.Close()
}

// discard closes a temporary store. The folder goes first, where the system allows it, so that badger can write no
// table, and no wait for the disk can leave the folder behind. Badger's errors then mean nothing.
func (s *Store) discard() error {
	if err := os.RemoveAll(s.dir); err == nil {
		s.fail(errRemoved)
	}
	closed := make(chan error, 1)
	go func() { closed <- s.closeDatabase() }()
	_, _ = s.await(closed)
	return errors.Join(s.lock.Close(), os.RemoveAll(s.dir))
}
