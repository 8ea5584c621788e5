package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
)

// checkNewestValueLog reads the one file of a sealed store that badger would cut short at an altered entry.
func (s *Store) checkNewestValueLog() error {
	files, err := s.listDatabase()
	if err != nil {
		return err
	}
	log := newestLog(files, valueLogSuffix, valueLogDigits)
	if log.number == 0 {
		return nil
	}
	file, err := os.Open(s.databaseFile(log.name()))
	if err != nil {
		return err
	}
	defer file.Close()
	err = checkValueLog(bufio.NewReaderSize(file, 256<<10))
	if errors.Is(err, errBadEntry) || errors.Is(err, io.EOF) {
		return s.Damaged(fmt.Errorf("%s has changed", log.name()))
	}
	return err
}

var errBadEntry = errors.New("an entry of a value log is not as it was written")

// checkValueLog returns errBadEntry or io.EOF unless a log is a header and whole entries.
func checkValueLog(log *bufio.Reader) error {
	header, err := log.Peek(valueLogHeaderBytes)
	if err != nil {
		return err
	}
	if [valueLogHeaderBytes]byte(header) == [valueLogHeaderBytes]byte{} {
		return nil // badger made the file, but could not map it
	}
	if _, err := log.Discard(valueLogHeaderBytes); err != nil {
		return err
	}
	for {
		if _, err := log.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		if err := checkEntry(log); err != nil {
			return err
		}
	}
}

// checkEntry reads one entry: two bytes of flags; as varints, the lengths of the key and the value, and a time; the
// key; the value; and a CRC of all that.
func checkEntry(log *bufio.Reader) error {
	const flagBytes = 2
	header, err := log.Peek(flagBytes + 3*binary.MaxVarintLen64) // a value alone is longer
	if err != nil {
		return err
	}
	headerBytes := flagBytes
	var fields [3]uint64
	for i := range fields {
		field, length := binary.Uvarint(header[headerBytes:])
		if length <= 0 {
			return errBadEntry
		}
		fields[i] = field
		headerBytes += length
	}
	table := crc32.MakeTable(crc32.Castagnoli)
	var computed uint32
	for left := uint64(headerBytes) + fields[0] + fields[1]; left > 0; {
		part, err := log.Peek(int(min(left, uint64(log.Size()))))
		if err != nil {
			return err
		}
		computed = crc32.Update(computed, table, part)
		left -= uint64(len(part))
		_, _ = log.Discard(len(part)) // they are in the buffer
	}
	stored, err := log.Peek(crc32.Size)
	if err != nil {
		return err
	}
	if binary.BigEndian.Uint32(stored) != computed {
		return errBadEntry
	}
	_, err = log.Discard(crc32.Size)
	return err
}
