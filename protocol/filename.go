package protocol

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/text/unicode/norm"
)

// spellAsOnDisk finds a path whose accents are composed differently on disk, in any of its parts. A model's text is
// always composed (NFC), while macOS and its archives decompose file names (NFD), and Linux tells the two apart.
// A part that exists as given, or that has no single such twin, stays as it is.
func spellAsOnDisk(path string) string {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return path
	}
	parent := filepath.Dir(path)
	if parent == path {
		return path
	}
	parent = spellAsOnDisk(parent)
	name := filepath.Base(path)
	entries, _ := os.ReadDir(parent) // reading the path itself gives the error
	var twins []string
	for _, entry := range entries {
		if norm.NFC.String(entry.Name()) == norm.NFC.String(name) {
			twins = append(twins, entry.Name())
		}
	}
	if len(twins) == 1 {
		name = twins[0]
	}
	return filepath.Join(parent, name)
}
