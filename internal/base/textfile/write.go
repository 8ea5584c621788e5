package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

const (
	newFileMode = 0o644
	maxLinks    = 40 // as many as Linux follows
)

// Write replaces a file in one step, and keeps its permissions. Through a symbolic link it replaces the file that the
// link leads to. What is no regular file, such as /dev/stdout, is written in place.
func Write(path string, data []byte) error {
	return WriteWith(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteWith is Write for a text that a function writes piece by piece. If that fails, the file stays as it was.
func WriteWith(path string, fill func(io.Writer) error) error {
	target, replaceable := followLinks(path)
	if !replaceable {
		return writeInPlace(path, fill)
	}
	err := replace(target, fill)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		// The temporary name would mean nothing to the user.
		return fmt.Errorf("cannot write %s: %w", path, failure.Err)
	}
	return err
}

// WouldReplace reports whether Write would replace a file that is not empty.
func WouldReplace(path string) bool {
	target, replaceable := followLinks(path)
	if !replaceable {
		return false
	}
	info, err := os.Stat(target)
	return err == nil && info.Size() > 0
}

// followLinks returns the name that a path leads to, and reports whether that is free or is a regular file.
func followLinks(path string) (target string, replaceable bool) {
	for range maxLinks {
		written, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(written + ".")
		if err != nil {
			return path, true // making the temporary file says what is wrong
		}
		if folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/") {
			return "", false // an open file, whose owner would not see one that replaced it
		}
		path = filepath.Join(folder, name)
		link, err := os.Readlink(path)
		if err != nil {
			info, err := os.Lstat(path)
			return path, err != nil || info.Mode().IsRegular()
		}
		path = link
		if !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link // Join would misread a ".." that follows another link
		}
	}
	return "", false
}

func writeInPlace(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, newFileMode)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := fill(file); err != nil {
		return err
	}
	return file.Close()
}

// replace renames a temporary file to a path, once all its text is on the disk.
func replace(path string, fill func(io.Writer) error) error {
	mode := fs.FileMode(newFileMode)
	if old, err := os.Stat(path); err == nil {
		mode = old.Mode().Perm()
	}
	file, err := createTemporary(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer removeTemporary(file)
	if err := fill(file); err != nil {
		return err
	}
	if err := file.Chmod(mode); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// temporaries is the set of files that are being written.
var (
	temporaries      = map[*os.File]bool{}
	temporariesMutex sync.Mutex
)

func createTemporary(folder string) (*os.File, error) {
	temporariesMutex.Lock()
	defer temporariesMutex.Unlock()
	file, err := os.CreateTemp(folder, ".cleck-*")
	if err == nil {
		temporaries[file] = true
	}
	return file, err
}

// removeTemporary forgets a file, and removes it unless it has been renamed.
func removeTemporary(file *os.File) {
	temporariesMutex.Lock()
	defer temporariesMutex.Unlock()
	delete(temporaries, file)
	file.Close()
	os.Remove(file.Name())
}

// AbandonWrites is for a process that is about to exit. It removes the temporary files of the writes under way, so each
// of their files is as it was, or else whole. Those writes and any later ones never return.
func AbandonWrites() {
	temporariesMutex.Lock()
	for file := range temporaries {
		file.Close() // Windows removes no open file
		os.Remove(file.Name())
	}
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
