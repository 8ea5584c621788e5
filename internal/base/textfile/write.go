package textfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Write replaces a file in one step. A path that is no regular file, such as /dev/stdout, is written in place.
func Write(path string, data []byte) error {
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".cleck-*")
	if err != nil {
		cause := errors.Unwrap(err) // without the temporary name, which would mean nothing to the user
		return fmt.Errorf("cannot write %s: %w", path, cause)
	}
	defer os.Remove(temporary.Name())
	if err := fillAndClose(temporary, data); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return os.Rename(temporary.Name(), path)
}

// fillAndClose returns once the data is on the disk. It closes the file in any case.
func fillAndClose(file *os.File, data []byte) error {
	defer file.Close()
	if _, err := file.Write(data); err != nil {
		return err
	}
	if err := file.Chmod(0o644); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	return file.Close()
}

// CheckWritable reports what would keep Write from making a file, before the work that fills it.
// An empty path is fine.
func CheckWritable(path string) error {
	if isFolder(path) {
		return fmt.Errorf("cannot write %s: it is a folder", path)
	}
	if parent := filepath.Dir(path); !isFolder(parent) {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, parent)
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
