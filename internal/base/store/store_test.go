package store

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// largeValue is large enough to go to badger's value log.
var largeValue = bytes.Repeat([]byte("state "), 2000)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// closedStore returns the folder of a store that has the keys "small" and "large".
func closedStore(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	s, err := Open(dir)
	must(t, err)
	must(t, s.Put("small", []byte("verdict")))
	must(t, s.Put("large", bytes.Clone(largeValue)))
	must(t, s.Close())
	return dir
}

// snapshot gives the contents of every file under a folder, by path.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(path)
		files[path] = string(text)
		return err
	})
	must(t, err)
	return files
}

// alter rewrites the first file that matches a pattern.
func alter(t *testing.T, pattern string, change func([]byte) []byte) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	must(t, err)
	if len(paths) == 0 {
		t.Fatalf("no file is %s", pattern)
	}
	text, err := os.ReadFile(paths[0])
	must(t, err)
	must(t, os.WriteFile(paths[0], change(text), 0o666))
}

func flipMiddleBit(text []byte) []byte {
	text[len(text)/2] ^= 1
	return text
}

func cutInHalf(text []byte) []byte {
	return text[:len(text)/2]
}

func zeroEnd(text []byte) []byte {
	clear(text[len(text)-200:])
	return text
}

func open(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() }) // tests that care close it themselves
	return s
}

func expectValue(t *testing.T, s *Store, key string, want []byte) {
	t.Helper()
	value, err := s.Get(key)
	if err != nil || !bytes.Equal(value, want) {
		t.Errorf("%s is %.20q, %v; want %.20q", key, value, err, want)
	}
}

// expectError also checks that nothing else is called damage.
func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Fatalf("got %v, want %q", err, want)
	}
	if want != "damaged" && strings.Contains(err.Error(), "is damaged") {
		t.Errorf("got %v, which is no damage", err)
	}
}

// expectRefusal checks that Open fails with some words, and changes no file.
func expectRefusal(t *testing.T, dir, want string) {
	t.Helper()
	before := snapshot(t, dir)
	_, err := Open(dir)
	expectError(t, err, want)
	if !maps.Equal(snapshot(t, dir), before) {
		t.Error("the folder changed")
	}
}

func TestRefusalLeavesTheFolderAsItWas(t *testing.T) {
	newerFormat := func([]byte) []byte { return []byte("cleck store, format 2\n") }
	cases := []struct {
		file   string
		change func([]byte) []byte
		want   string
	}{
		{file: markerName, change: newerFormat, want: "use a newer cleck"},
		{file: markerName, change: cutInHalf, want: "damaged"},
		{file: sealName, change: cutInHalf, want: "damaged"},
		{file: "badger/*.sst", change: flipMiddleBit, want: "damaged"},
		{file: "badger/*.vlog", change: cutInHalf, want: "damaged"},
		{file: "badger/*.vlog", change: flipMiddleBit, want: "damaged"},
		{file: "badger/*.vlog", change: zeroEnd, want: "damaged"},
		{file: "badger/MANIFEST", change: cutInHalf, want: "damaged"},
	}
	for _, c := range cases {
		t.Run(c.file, func(t *testing.T) {
			dir := closedStore(t)
			alter(t, filepath.Join(dir, c.file), c.change)
			expectRefusal(t, dir, c.want)
		})
	}
	t.Run("a folder of other files", func(t *testing.T) {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "thesis.tex"), []byte("years of work"), 0o666))
		expectRefusal(t, dir, "is not a store")
	})
}

func TestChecksumCatchesAFlippedBit(t *testing.T) {
	dir := closedStore(t)
	must(t, open(t, dir).Close()) // which starts a new log: Open reads only the newest
	alter(t, filepath.Join(dir, "badger/*.vlog"), flipMiddleBit)
	s, err := Open(dir)
	must(t, err)
	defer s.Close()
	if value, err := s.Get("small"); string(value) != "verdict" {
		t.Errorf("the intact value is %q, %v", value, err)
	}
	if _, err := s.Get("large"); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("the altered value gives %v", err)
	}
}

func TestOpensAfterACrashLeftEmptyFiles(t *testing.T) {
	dir := closedStore(t)
	must(t, os.Remove(filepath.Join(dir, sealName)))
	must(t, os.WriteFile(filepath.Join(dir, "badger/00009.mem"), nil, 0o666))
	must(t, os.WriteFile(filepath.Join(dir, "badger/000009.vlog"), nil, 0o666))
	s, err := Open(dir)
	must(t, err)
	defer s.Close()
	if value, err := s.Get("large"); !bytes.Equal(value, largeValue) {
		t.Errorf("a value is lost: %v", err)
	}
}
