//go:build unix

package main

import (
	"cmp"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// scene is a folder of files and named pipes, and a command that is interrupted in it. The folder is also the
// command's TMPDIR, and the first on its PATH.
type scene struct {
	t     *testing.T
	dir   string
	log   string        // the file that takes both streams, outside dir
	pause time.Duration // for a command to reach a phase that shows no sign

	cmd   *exec.Cmd
	stdin *os.File
	ended chan struct{}
}

func newScene(t *testing.T, files map[string]string, pause time.Duration) *scene {
	s := &scene{t: t, dir: t.TempDir(), log: filepath.Join(t.TempDir(), "log"), pause: pause}
	// A child that is forked while a script is open for writing would keep others from running that script.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	for name, text := range files {
		s.must(os.WriteFile(s.path(name), []byte(text), 0o755))
	}
	s.must(syscall.Mkfifo(s.path("pipe"), 0o644))
	s.must(syscall.Mkfifo(s.path("shard-0.json"), 0o644))
	s.must(os.Symlink("good", s.path("link")))
	return s
}

func (s *scene) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *scene) path(name string) string {
	return filepath.Join(s.dir, name)
}

// keep closes a file when the test ends.
func (s *scene) keep(file *os.File) {
	s.t.Cleanup(func() { file.Close() })
}

func (s *scene) newPipe() (reader, writer *os.File) {
	reader, writer, err := os.Pipe()
	s.must(err)
	s.keep(reader)
	s.keep(writer)
	return reader, writer
}

func (s *scene) fullPipe() *os.File {
	_, writer := s.newPipe()
	raw, err := writer.SyscallConn()
	s.must(err)
	s.must(raw.Write(func(fd uintptr) bool {
		for _, size := range []int{4096, 1} {
			for err == nil {
				_, err = syscall.Write(int(fd), make([]byte, size)) // it fails once the pipe is full
			}
			err = nil
		}
		return true
	}))
	return writer
}

func (s *scene) start(p phase) {
	log, err := os.Create(s.log)
	s.must(err)
	s.keep(log)
	s.cmd = exec.CommandContext(s.t.Context(), "cleck", strings.Fields(p.command)...)
	s.cmd.Dir = s.dir
	s.cmd.Env = append(os.Environ(), "TMPDIR="+s.dir, "PATH="+s.dir+":"+os.Getenv("PATH"))
	s.cmd.Stdin, s.stdin = s.newPipe()
	s.cmd.Stdout = log
	s.cmd.Stderr = log
	if p.stalled {
		s.cmd.Stdout = s.fullPipe()
	}
	if p.stdout != "" {
		file, err := os.Create(s.path(p.stdout))
		s.must(err)
		s.keep(file)
		s.cmd.Stdout = file
	}
	s.must(s.cmd.Start())
	s.ended = make(chan struct{})
	go func() {
		_ = s.cmd.Wait() // the status tells
		close(s.ended)
	}()
}

func (s *scene) hasEnded() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

// await polls until something has happened, which must be before the command ends.
func (s *scene) await(what string, happened func() bool) {
	waitFor(s.t, what, func() bool { return s.hasEnded() || happened() })
	if s.hasEnded() {
		s.t.Fatalf("it ended before %s:\n%s", what, readFile(s.t, s.log))
	}
}

// contents gives the text of each regular file, and the type of anything else, but for some names.
func (s *scene) contents(except []string) map[string]string {
	entries, err := os.ReadDir(s.dir)
	s.must(err)
	contents := map[string]string{}
	for _, entry := range entries {
		switch {
		case slices.Contains(except, entry.Name()):
		case entry.Type().IsRegular():
			contents[entry.Name()] = readFile(s.t, s.dir, entry.Name())
		default:
			contents[entry.Name()] = entry.Type().String()
		}
	}
	return contents
}

// interrupt signals a command in a phase, and checks how it ends. It reports false if the signal killed it.
func (s *scene) interrupt(p phase, signal syscall.Signal) bool {
	t := s.t
	before := s.contents(p.writes)
	s.start(p)
	p.reach(s)
	if err := s.cmd.Process.Signal(signal); err != nil {
		t.Fatalf("%v:\n%.2000s", err, readFile(t, s.log))
	}
	select {
	case <-s.ended:
	case <-time.After(2 * time.Second):
		t.Fatal("it is still there after two seconds")
	}
	if !s.cmd.ProcessState.Exited() {
		return false
	}

	log := readFile(t, s.log)
	if got, want := status(s.cmd.ProcessState.ExitCode()), cmp.Or(p.status, statusUndecided); got != want {
		t.Errorf("exit status %d, want %d\n%.2000s", got, want, log)
	}
	if want := cmp.Or(p.output, "interrupted"); !strings.Contains(log, want) || strings.Contains(log, "goroutine ") {
		t.Errorf("want %q and no stack in\n%.2000s", want, log)
	}
	if after := s.contents(p.writes); !maps.Equal(before, after) {
		t.Errorf("the files have changed, and are now %v", slices.Sorted(maps.Keys(after)))
	}
	if p.after != nil {
		p.after(s)
	}
	return true
}

// openForWriting opens a named pipe, and fails if nobody is reading it.
func (s *scene) openForWriting(pipe string) (*os.File, error) {
	return os.OpenFile(s.path(pipe), os.O_WRONLY|syscall.O_NONBLOCK, 0)
}

// awaitReader returns the other end of a named pipe, once the command has opened it.
func (s *scene) awaitReader(pipe string) *os.File {
	var writer *os.File
	s.await("reading "+pipe, func() bool {
		writer, _ = s.openForWriting(pipe) // nil until then
		return writer != nil
	})
	s.keep(writer)
	return writer
}

// The ways to reach a phase.

// hasStarted is for a phase that a command reaches at once.
func hasStarted(s *scene) {
	time.Sleep(2 * s.pause)
}

// reads waits until the command is reading a named pipe, which stays silent.
func reads(pipe string) func(*scene) {
	return func(s *scene) { s.awaitReader(pipe) }
}

// readsStdin writes more than a pipe holds.
func readsStdin(s *scene) {
	s.must(s.stdin.SetWriteDeadline(time.Now().Add(time.Minute)))
	_, err := s.stdin.WriteString(strings.Repeat(" ", 2<<20))
	s.must(err)
}

// hasRead gives the command a file through "pipe", and a moment to get to the work that follows.
func hasRead(name string) func(*scene) {
	return func(s *scene) {
		writer := s.awaitReader("pipe")
		s.must(syscall.SetNonblock(int(writer.Fd()), false))
		_, err := writer.WriteString(readFile(s.t, s.dir, name))
		s.must(err)
		s.must(writer.Close())
		time.Sleep(2 * s.pause)
	}
}

// fills waits until the command has begun to write a named pipe, and reads no more.
func fills(pipe string) func(*scene) {
	return func(s *scene) {
		fd, err := syscall.Open(s.path(pipe), syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
		s.must(err)
		s.t.Cleanup(func() { syscall.Close(fd) })
		s.await("writing "+pipe, func() bool {
			n, _ := syscall.Read(fd, make([]byte, 1)) // it fails while the pipe is empty
			return n > 0
		})
	}
}

func prints(text string) func(*scene) {
	return func(s *scene) {
		s.await("printing "+text, func() bool { return strings.Contains(readFile(s.t, s.log), text) })
	}
}

// makes waits for a file whose name matches a pattern.
func makes(pattern string) func(*scene) {
	return func(s *scene) {
		s.await("making "+pattern, func() bool {
			matches, _ := fs.Glob(os.DirFS(s.dir), pattern) // the pattern is well formed
			return len(matches) > 0
		})
	}
}

// Further checks.

func hasLines(name string, lines int) func(*scene) {
	return func(s *scene) {
		if text := readFile(s.t, s.dir, name); strings.Count(text, "\n") != lines {
			s.t.Errorf("%s has\n%s", name, text)
		}
	}
}

// nobodyReads checks that the program which was reading a named pipe goes too.
func nobodyReads(pipe string) func(*scene) {
	return func(s *scene) {
		waitFor(s.t, "the reader of "+pipe+" to end", func() bool {
			writer, err := s.openForWriting(pipe)
			if err == nil {
				writer.Close()
			}
			return err != nil
		})
	}
}

// succeeds runs another command, on what the first has left.
func succeeds(command string) func(*scene) {
	return func(s *scene) { start(s.t, s.dir, strings.Fields(command)...).expect(s.t, statusOK) }
}
