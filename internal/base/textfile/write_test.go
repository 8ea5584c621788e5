//go:build unix

package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func wantOnDisk(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s has %q, %v; want %q", path, got, err, want)
	}
}

func TestWriteThroughALink(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "private")
	link := filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Symlink("private", link)); err != nil {
		t.Fatal(err)
	}

	failure := errors.New("half way")
	err := WriteWith(link, func(w io.Writer) error {
		fmt.Fprint(w, "half")
		return failure
	})
	if entries, _ := os.ReadDir(dir); !errors.Is(err, failure) || len(entries) != 2 {
		t.Errorf("got %v, and the files %v", err, entries)
	}
	wantOnDisk(t, path, "old")

	if err := Write(link, []byte("new")); err != nil {
		t.Fatal(err)
	}
	wantOnDisk(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the permissions have changed: %v, %v", info, err)
	}
}

// This is where /dev/stdout leads when a shell has redirected it.
func TestWriteToAnOpenFile(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "open"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := Write(fmt.Sprint("/dev/fd/", file.Fd()), []byte("new")); err != nil {
		t.Fatal(err)
	}
	if info, err := file.Stat(); err != nil || info.Size() != 3 {
		t.Errorf("its owner sees %v, %v", info, err)
	}
}
