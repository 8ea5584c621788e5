package store

import (
	"bytes"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"cleck/internal/base/machine"
)

var large = bytes.Repeat([]byte("state "), 2000)

func filled(t *testing.T) string {
	dir := t.TempDir()
	s, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	if s.Put("small", []byte("verdict")) != nil || s.Put("large", bytes.Clone(large)) != nil || s.Close() != nil {
		t.Fatal("cannot fill the store")
	}
	return dir
}

func snapshot(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(path)
		files[path] = string(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func alter(t *testing.T, pattern string, change func([]byte) []byte) {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no file is %s", pattern)
	}
	text, _ := os.ReadFile(paths[0])
	if err := os.WriteFile(paths[0], change(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func flipMiddle(text []byte) []byte {
	text[len(text)/2] ^= 1
	return text
}

func TestRefusalLeavesTheFolderAsItWas(t *testing.T) {
	halve := func(text []byte) []byte { return text[:len(text)/2] }
	for _, c := range []struct {
		file   string
		change func([]byte) []byte
		want   string
	}{
		{markerName, func([]byte) []byte { return []byte("cleck store, format 2\n") }, "use a newer cleck"},
		{markerName, halve, "damaged"},
		{sealName, halve, "damaged"},
		{"badger/*.sst", flipMiddle, "damaged"},
		{"badger/*.vlog", halve, "damaged"},
		{"badger/MANIFEST", halve, "damaged"},
	} {
		dir := filled(t)
		alter(t, filepath.Join(dir, c.file), c.change)
		before := snapshot(t, dir)
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), c.want) || !maps.Equal(snapshot(t, dir), before) {
			t.Errorf("%s: %v, or the folder changed", c.file, err)
		}
	}

	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "thesis.tex"), []byte("years of work"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "is not a store") || len(snapshot(t, dir)) != 1 {
		t.Errorf("a folder of other files: %v", err)
	}
}

func TestChecksumCatchesAFlippedBit(t *testing.T) {
	dir := filled(t)
	alter(t, filepath.Join(dir, "badger/*.vlog"), flipMiddle)
	s, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if value, err := s.Get("small"); string(value) != "verdict" {
		t.Errorf("the intact value is %q, %v", value, err)
	}
	if _, err := s.Get("large"); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("the altered value gives %v", err)
	}
}

func TestOpensAfterACrashLeftEmptyFiles(t *testing.T) {
	dir := filled(t)
	if os.Remove(filepath.Join(dir, sealName)) != nil || os.WriteFile(filepath.Join(dir, "badger/00009.mem"), nil, 0o666) != nil ||
		os.WriteFile(filepath.Join(dir, "badger/000009.vlog"), nil, 0o666) != nil {
		t.Fatal("cannot imitate a crash")
	}
	s, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if value, err := s.Get("large"); !bytes.Equal(value, large) {
		t.Errorf("a value is lost: %v", err)
	}
}

func TestDiskAboutToFill(t *testing.T) {
	if err := machine.NeedDisk(t.TempDir(), math.MaxInt64/2); err == nil || !strings.Contains(err.Error(), "about to fill") {
		t.Errorf("got %v", err)
	}
}
