package store

import (
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"cleck/internal/base/machine"
)

// Badger appends to two logs: large values to the value log, and all else to the write-ahead log. Each is a series of
// numbered files, which are sparse and written through mapped memory, so a write to a full disk would kill the process.
// The store follows both logs, and allocates the room for each write before badger makes it.

const (
	valueLogSuffix      = ".vlog"
	valueLogDigits      = 6
	valueLogHeaderBytes = 20
	writeAheadLogSuffix = ".mem"
	writeAheadLogDigits = 5

	// entryOverheadBytes is more than a write adds to a log besides its key and value.
	entryOverheadBytes = 160
	// firstEntryBytes is more than a new log holds when the store first sees it.
	firstEntryBytes = 4 << 10
	allocationBytes = 4 << 20
)

// logFile is the file of a log to which badger appends.
type logFile struct {
	suffix string
	digits int
	number int

	size      int64 // as badger made the file, or 0 until the store has seen it
	written   int64 // at most
	allocated int64
}

func (l logFile) name() string {
	return fmt.Sprintf("%0*d%s", l.digits, l.number, l.suffix)
}

func (l logFile) successor() logFile {
	return logFile{suffix: l.suffix, digits: l.digits, number: l.number + 1, written: firstEntryBytes}
}

// newestLog is the last of a series among some files. Its number is 0 if there is none.
func newestLog(files []fs.FileInfo, suffix string, digits int) logFile {
	log := logFile{suffix: suffix, digits: digits, written: firstEntryBytes}
	for _, file := range files {
		stem, inSeries := strings.CutSuffix(file.Name(), suffix)
		number, err := strconv.Atoi(stem)
		if inSeries && err == nil {
			log.number = max(log.number, number)
		}
	}
	return log
}

// findLogs finds the files that badger has made on opening.
func (s *Store) findLogs() error {
	files, err := s.listDatabase()
	if err != nil {
		return err
	}
	s.valueLog = newestLog(files, valueLogSuffix, valueLogDigits)
	s.writeAheadLog = newestLog(files, writeAheadLogSuffix, writeAheadLogDigits)
	return nil
}

// makeRoom prepares both logs for a write. The caller holds s.writing.
func (s *Store) makeRoom(keyBytes, valueBytes int64) error {
	for _, log := range []*logFile{&s.valueLog, &s.writeAheadLog} {
		if err := s.follow(log); err != nil {
			s.failTo("write to", err)
			return s.Err()
		}
	}
	if err := machine.NeedDisk(s.dir, valueBytes); err != nil {
		return err
	}
	if valueBytes < valueThreshold {
		return s.allocate(&s.writeAheadLog, keyBytes+valueBytes)
	}
	if s.valueLog.written+valueBytes > valueLogBytes { // badger may map a new file
		if err := machine.NeedAddressSpace(valueLogBytes + machine.HeapReserve); err != nil {
			return err
		}
	}
	if err := s.allocate(&s.writeAheadLog, keyBytes); err != nil {
		return err
	}
	return s.allocate(&s.valueLog, keyBytes+valueBytes)
}

// follow moves on to a log's next file if badger has, and checks that the file is still there to be written.
func (s *Store) follow(log *logFile) error {
	next := log.successor()
	if _, err := os.Stat(s.databaseFile(next.name())); err == nil {
		*log = next
	}
	info, err := os.Stat(s.databaseFile(log.name()))
	if err != nil {
		return err
	}
	if info.Size() < max(log.size, valueLogHeaderBytes) {
		return fmt.Errorf("%s was cut short during the run", log.name())
	}
	log.size = info.Size()
	return nil
}

// allocate makes sure of the room for one more entry.
func (s *Store) allocate(log *logFile, bytes int64) error {
	end := log.written + bytes + entryOverheadBytes
	if end > log.allocated {
		file, err := os.OpenFile(s.databaseFile(log.name()), os.O_RDWR, 0)
		if err != nil {
			return err
		}
		defer file.Close()
		// Where the file system cannot allocate, there is only the reserve of NeedDisk.
		if _, err := machine.Allocate(file, log.allocated, end+allocationBytes-log.allocated); err != nil {
			return err
		}
		// Not even a signal ends a sync, so none may have a whole file to write.
		if log.allocated > 0 {
			machine.StartWriteback(file)
		}
		log.allocated = end + allocationBytes
	}
	log.written = end
	return nil
}
