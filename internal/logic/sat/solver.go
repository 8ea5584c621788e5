// Package sat asks whether some gates of a circuit can all be true.
//
// It turns the gates into clauses, and gives those to the embedded solver (package cdcl) or to an installed CaDiCaL.
// It believes no model: each is checked by evaluating the gates. An answer of Unsatisfiable is believed unless the
// Backend certifies, in which case package drup checks the solver's proof first.
package sat

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"

	"cleck/internal/base/limit"
	"cleck/internal/base/spell"
	"cleck/internal/logic/aig"
	"cleck/internal/logic/cdcl"
)

// Result is the answer to a query. Its zero value is Unknown.
type Result = cdcl.Result

// The results.
const (
	Unknown       = cdcl.Unknown
	Satisfiable   = cdcl.Satisfiable
	Unsatisfiable = cdcl.Unsatisfiable
)

// The names of the solvers.
const (
	Embedded = "embedded"
	CaDiCaL  = "cadical"
	// Gophersat is a former name of the embedded solver, which scripts may still use.
	Gophersat = "gophersat"
)

// Backend says how queries are answered. The zero Backend is the embedded solver, without certification.
type Backend struct {
	cadical string // the path of the program, if it is the solver
	certify bool
}

// NewBackend finds a solver by its name. The empty name is that of the embedded one.
func NewBackend(name string, certify bool) (Backend, error) {
	switch name {
	case "", Embedded, Gophersat:
		return Backend{certify: certify}, nil
	case CaDiCaL:
		path, err := exec.LookPath(name)
		if err != nil {
			return Backend{}, fmt.Errorf("the solver %s is not installed: %w", name, err)
		}
		return Backend{cadical: path, certify: certify}, nil
	}
	return Backend{}, spell.Unknown("solver", name, []string{Embedded, CaDiCaL})
}

// Incremental reports whether a Solver keeps what it learns from one query for the next.
func (b Backend) Incremental() bool { return b.cadical == "" }

// Embedded is the embedded solver, which certifies if b does.
func (b Backend) Embedded() Backend { return Backend{certify: b.certify} }

// query is what a Solver asks of its engine.
type query struct {
	facts       []aig.Lit // all so far: each query has those of the last, and maybe more
	expected    []aig.Lit // likely assumptions of this query and later ones
	assumptions []aig.Lit
}

// engine is one way to answer a series of queries about a graph.
type engine interface {
	solve(context.Context, query) (Result, error)
	// value is that of an input, after Satisfiable. It is false for an input that no clause mentions.
	value(input aig.Lit) bool
	// failed picks assumptions of a query that suffice for its being Unsatisfiable.
	failed(assumptions []aig.Lit) []aig.Lit
	close()
}

// Solver answers a series of queries about one graph, which may grow between them. The embedded solver keeps what it
// learns from one query for the next. The answers depend only on the series, and not on timing. A Solver is for one
// goroutine, and any number may work at once.
type Solver struct {
	graph    *aig.Graph
	engine   engine
	facts    []aig.Lit
	expected []aig.Lit
	model    aig.Valuation
	failed   []aig.Lit
	failure  error
}

// Open returns a Solver, which takes its memory from a budget until it is closed.
func (b Backend) Open(graph *aig.Graph, memory *limit.Budget) *Solver {
	if b.cadical != "" {
		outside := &outsideEngine{program: b.cadical, certify: b.certify, graph: graph, memory: memory}
		return &Solver{graph: graph, engine: outside}
	}
	return &Solver{graph: graph, engine: newEmbeddedEngine(graph, memory, b.certify)}
}

// Close gives the memory back.
func (s *Solver) Close() { s.engine.close() }

// Assert makes some gates true in every later query.
func (s *Solver) Assert(facts ...aig.Lit) {
	s.facts = append(s.facts, facts...)
}

// Expect announces the assumptions of later queries, so that they are encoded together. It changes no answer.
func (s *Solver) Expect(assumptions ...aig.Lit) {
	s.expected = append(s.expected, assumptions...)
}

// Solve asks whether the facts and some assumptions can all be true. There is an error exactly if the result is
// Unknown: a limit, or a solver that broke down. Every later query then has the same error.
func (s *Solver) Solve(ctx context.Context, assumptions ...aig.Lit) (Result, error) {
	s.model = nil
	s.failed = assumptions
	if s.failure != nil {
		return Unknown, s.failure
	}
	result, err := s.engine.solve(ctx, query{facts: s.facts, expected: s.expected, assumptions: assumptions})
	s.expected = nil
	if err == nil && result == Satisfiable {
		err = s.readModel(assumptions)
	}
	if result == Unsatisfiable {
		s.failed = s.engine.failed(assumptions)
	}
	if err != nil {
		s.failure = err
		return Unknown, err
	}
	return result, nil
}

func (s *Solver) readModel(assumptions []aig.Lit) error {
	model := s.graph.Evaluate(s.engine.value)
	isFalse := func(l aig.Lit) bool { return !model.Holds(l) }
	if slices.ContainsFunc(s.facts, isFalse) || slices.ContainsFunc(assumptions, isFalse) {
		return errors.New("the solver failed: its model does not satisfy the formula")
	}
	s.model = model
	return nil
}

// Model is the value of every gate, after the last query was Satisfiable.
func (s *Solver) Model() aig.Valuation { return s.model }

// Failed is the assumptions that cannot all be true, after the last query was Unsatisfiable. They are in the order in
// which they were given, and may be fewer. A certifying Backend has checked that these suffice.
func (s *Solver) Failed() []aig.Lit { return s.failed }

// proofError words what the proof checker said. A limit of the checker stays a limit.
func proofError(err error) error {
	if err == nil || limit.Reached(err) {
		return err
	}
	return fmt.Errorf("the solver failed: its proof does not check: %w", err)
}
