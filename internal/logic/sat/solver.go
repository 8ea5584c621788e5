package sat

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"

	"cleck/internal/base/limit"
	"cleck/internal/base/spell"
)

// Solver answers any number of queries at once, each in a child process. Idle children are used again.
type Solver struct {
	program string
	memory  int64

	mu   sync.Mutex
	idle []*child
}

// NewSolver returns "gophersat", which is also the default, or "cadical". Each query may use memory bytes.
func NewSolver(name string, memory int64) (*Solver, error) {
	switch name {
	case "", "gophersat":
		return &Solver{memory: memory}, nil
	case "cadical":
		path, err := exec.LookPath(name)
		if err != nil {
			return nil, fmt.Errorf("the solver %s is not installed: %w", name, err)
		}
		return &Solver{program: path, memory: memory}, nil
	}
	return nil, spell.Unknown("solver", name, []string{"gophersat", "cadical"})
}

// Close ends the children. No query may be running.
func (s *Solver) Close() {
	for _, c := range s.idle {
		c.stop()
	}
	s.idle = nil
}

// Solve returns a model, or nil if there is none. A limit gives the cause of ctx, or limit.ErrMemory.
func (s *Solver) Solve(ctx context.Context, f CNF) (Model, error) {
	if len(f.Literals) > 0 && f.Literals[0] == 0 {
		return nil, nil
	}
	c, err := s.child()
	if err != nil {
		return nil, fmt.Errorf("cannot start a solver process: %w", err)
	}
	keep := context.AfterFunc(ctx, func() { c.pipe.Close() })
	var answer response
	if err = c.requests.Encode(request{f, s.program, s.memory}); err == nil {
		err = c.responses.Decode(&answer)
	}
	if !keep() || err != nil {
		switch c.stop(); {
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case c.cmd.ProcessState.ExitCode() == exitMemory:
			return nil, limit.ErrMemory
		}
		complaint, _, _ := strings.Cut(c.complaints.String(), "\n")
		return nil, fmt.Errorf("the solver process ended with %v %.200s", c.cmd.ProcessState, complaint)
	}
	s.mu.Lock()
	s.idle = append(s.idle, c)
	s.mu.Unlock()
	return answer.checked(f)
}

func (r response) checked(f CNF) (Model, error) {
	switch {
	case r.OutOfMemory:
		return nil, limit.ErrMemory
	case r.Failure != "":
		return nil, fmt.Errorf("the solver failed: %s", r.Failure)
	case !r.Satisfiable:
		return nil, nil
	case len(r.Model) < f.Variables || !f.satisfiedBy(r.Model):
		return nil, errors.New("the solver failed: its model does not satisfy the formula")
	}
	return append(Model{}, r.Model[:f.Variables]...), nil
}

type child struct {
	cmd        *exec.Cmd
	pipe       io.Closer
	requests   *gob.Encoder
	responses  *gob.Decoder
	complaints bytes.Buffer
}

func (s *Solver) child() (*child, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.idle) - 1; last >= 0 {
		c := s.idle[last]
		s.idle = s.idle[:last]
		return c, nil
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	c := &child{cmd: exec.Command(self)}
	c.cmd.Env, c.cmd.Stderr = append(os.Environ(), childVariable+"=1", "GOMAXPROCS=1"), &c.complaints
	stdin, err := c.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := c.cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	c.pipe, c.requests, c.responses = stdin, gob.NewEncoder(stdin), gob.NewDecoder(stdout)
	return c, c.cmd.Start()
}

// stop ends a child as the death of its parent would, and leaves its status in ProcessState.
func (c *child) stop() {
	c.pipe.Close()
	_ = c.cmd.Wait()
}
