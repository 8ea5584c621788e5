package store

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func unseal(t *testing.T, dir string) {
	t.Helper()
	must(t, os.Remove(filepath.Join(dir, sealName)))
}

func largeValueOf(version int) []byte {
	return fmt.Append(bytes.Clone(largeValue), version)
}

func TestTornValuesAreDroppedAndCheckpointsGoBack(t *testing.T) {
	const checkpoint = "search/" + CheckpointName
	const blocks = 40 // more than recovery looks at first
	dir := t.TempDir()
	s := open(t, dir)
	must(t, s.Put("block", largeValueOf(1)))
	must(t, s.Put(checkpoint, largeValueOf(1)))
	must(t, s.Put("kept", largeValueOf(1)))
	must(t, s.Put("block", largeValueOf(2)))
	for i := range blocks {
		must(t, s.Put(fmt.Sprint("block", i), largeValueOf(2)))
	}
	must(t, s.Put(checkpoint, largeValueOf(2)))
	must(t, s.Put(checkpoint, largeValueOf(3)))
	must(t, s.Put("small", []byte("verdict")))
	must(t, s.Close())
	unseal(t, dir)
	alter(t, filepath.Join(dir, "badger/*.vlog"), func(log []byte) []byte {
		clear(log[len(largeValue)*7/2:]) // from the middle of the fourth value
		return log
	})

	for range 2 { // the second time, the store is sealed
		s = open(t, dir)
		expectValue(t, s, "kept", largeValueOf(1))
		expectValue(t, s, "small", []byte("verdict"))
		expectValue(t, s, checkpoint, largeValueOf(1))
		expectValue(t, s, "block", nil)
		for i := range blocks {
			expectValue(t, s, fmt.Sprint("block", i), nil)
		}
		must(t, s.Close())
	}
}

func TestTornValueInAnOlderLogIsDropped(t *testing.T) {
	dir := closedStore(t)
	must(t, open(t, dir).Close())
	unseal(t, dir)
	alter(t, filepath.Join(dir, "badger/*.vlog"), zeroEnd)
	for range 2 {
		s := open(t, dir)
		expectValue(t, s, "large", nil)
		must(t, s.Close())
	}
}

func TestDamagedTableOfAKilledRunIsRefused(t *testing.T) {
	changes := map[string]func([]byte) []byte{
		"flipped": flipMiddleBit,
		"cut":     cutInHalf,
		"empty":   func([]byte) []byte { return nil },
		"zeroed":  func(text []byte) []byte { return make([]byte, len(text)) },
	}
	for name, change := range changes {
		t.Run(name, func(t *testing.T) {
			dir := closedStore(t)
			unseal(t, dir)
			alter(t, filepath.Join(dir, "badger/*.sst"), change)
			expectRefusal(t, dir, "damaged")
		})
	}
	t.Run("unlisted", func(t *testing.T) {
		dir := closedStore(t)
		unseal(t, dir)
		must(t, os.Remove(filepath.Join(dir, "badger/MANIFEST")))
		expectRefusal(t, dir, "damaged")
	})
}
