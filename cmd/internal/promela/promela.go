// Package promela writes a system and a claim for the SPIN model checker, and runs SPIN on the result.
//
// The export comes from the IR and is plain Promela. One step of the scheduler is one atomic sequence, so SPIN stores
// configurations and nothing in between, and its counts can be compared with cleck's.
package promela

import (
	"bytes"
	_ "embed"
	"fmt"
	"io"
	"math"
	"strings"
	"text/template"
	"unicode"

	"cleck/protocol"
	"cleck/protocol/ir"
)

//go:embed model.pml.tmpl
var skeleton string

// export is what the template reads.
type export struct {
	protocol.System
	Claim *protocol.Claim
	// The form of the claim.
	Closed, Always, Settles, Bounded, Rounds bool
	Bound                                    int

	Variables    []variable
	Slots        []slot
	Tables       []table
	Temporaries  int
	Move, Assess [][]string // statements, in pieces that each fit a d_step
}

type variable struct {
	Name, Type, Declared string
}

// slot is one variable of one node.
type slot struct {
	Name        string
	Size, Start int
}

// Write writes the system and the claim as Promela. A comment at the top gives the commands that check it.
func Write(w io.Writer, system protocol.System, claim *protocol.Claim) error {
	e, err := newExport(system, claim)
	if err != nil {
		return err
	}
	return e.write(w)
}

func newExport(system protocol.System, claim *protocol.Claim) (*export, error) {
	if err := system.Validate(); err != nil {
		return nil, err
	}
	program, err := system.Lower(protocol.Conditions([]*protocol.Claim{claim})...)
	if err != nil {
		return nil, err
	}
	for _, r := range program.Reachable(program.Roots()...) {
		if t := program.Term(r); max(t.Hi, -t.Lo, t.Hi-t.Lo) > math.MaxInt32 {
			return nil, fmt.Errorf("the model computes with integers in %d..%d, and those of Promela have 32 bits", t.Lo, t.Hi)
		}
	}
	e := &export{
		System: system, Claim: claim, Bound: system.Bound(claim),
		Closed: claim.Form == protocol.Closed, Always: claim.Form == protocol.Always, Settles: claim.Form == protocol.EventuallyAlways,
		Bounded: claim.Form == protocol.WithinSteps || claim.Form == protocol.WithinRounds, Rounds: claim.Form == protocol.WithinRounds,
	}
	if e.Bound > math.MaxInt32 {
		return nil, fmt.Errorf("the bound %d does not fit the 32 bits of a Promela integer", e.Bound)
	}
	if err := e.declare(); err != nil {
		return nil, err
	}
	e.translate(program)
	return e, nil
}

func (e *export) declare() error {
	for i, name := range e.Model.Variables {
		ascii := strings.Map(func(r rune) rune {
			if r > unicode.MaxASCII {
				return '_'
			}
			return r
		}, name)
		// The number keeps the name apart from the others, and from those that SPIN and C reserve.
		e.Variables = append(e.Variables, variable{fmt.Sprintf("v%d_%.40s", i, ascii), typeFor(e.Domains[i].Size()), name + " : " + e.Domains[i].String()})
	}
	start := e.NewConfig()
	if !e.Scope.All() {
		var err error
		if start, err = e.Start(e.Scope.Start); err != nil {
			return err
		}
	}
	for node, digits := range start {
		for i, digit := range digits {
			e.Slots = append(e.Slots, slot{fmt.Sprintf("%s[%d]", e.Variables[i].Name, node), e.Domains[i].Size(), digit})
		}
	}
	return nil
}

// typeFor names the smallest type that holds 0..size-1.
func typeFor(size int) string {
	switch {
	case size <= math.MaxUint8+1:
		return "byte"
	case size <= math.MaxInt16+1:
		return "short"
	}
	return "int"
}

// translate writes the two blocks of statements: one takes a step, and one assesses the configuration after it.
func (e *export) translate(p *ir.Program) {
	var next, facts []assignment
	var commit []string
	fault := ir.False
	for node, moves := range p.Moves {
		for variable := range e.Variables {
			s := p.Slot(node, variable)
			a := assignment{target: fmt.Sprintf("next[%d]", s), otherwise: e.Slots[s].Name}
			for rule, move := range moves {
				if t := p.Term(move.Next[variable]); move.Guard != ir.False && (t.Op != ir.Var || int(t.Aux) != s) {
					a.cases = append(a.cases, choice{fmt.Sprintf("pick[%d] == %d", node, rule+1), move.Next[variable]})
				}
			}
			next, commit = append(next, a), append(commit, e.Slots[s].Name+" = "+a.target)
		}
		for rule, move := range moves {
			facts = append(facts, plain(fmt.Sprintf("guard[%d]", node*len(moves)+rule), move.Guard))
		}
		fault = p.Or(fault, p.Faults[node])
	}
	for _, c := range p.Conditions {
		fault = p.Or(fault, c.Fault)
	}
	facts = append(facts, plain("model_error", fault), plain("P", p.Conditions[0].Value))
	if e.Claim.Q != nil {
		facts = append(facts, plain("Q", p.Conditions[len(p.Conditions)-1].Value))
	}
	c := &coder{program: p, export: e, tables: map[int32]string{}}
	e.Move, e.Assess = pieces(append(c.block(next), commit...)), pieces(c.block(facts))
}

// Temporal reports whether the claim needs a search for cycles.
func (e *export) Temporal() bool { return !e.Closed && !e.Always }

// CompilerFlags is what gcc needs for any pan of this export. With one process there is nothing to reduce.
func (e *export) CompilerFlags() string {
	flags := "-w -DNOREDUCE -DNOFAIR"
	const defaultVector, scalars = 1024, 128
	if size := 4*len(e.Slots) + e.Ring.Size()*(len(e.Model.Rules)+5) + scalars; size > defaultVector {
		flags += fmt.Sprint(" -DVECTORSZ=", size)
	}
	return flags
}

// comment keeps users' text from ending the comment that it stands in.
func comment(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, strings.ReplaceAll(text, "*/", "* /"))
}

func (e *export) write(w io.Writer) error {
	t, err := template.New("model").Funcs(template.FuncMap{
		"comment": comment, "typeFor": typeFor, "inc": func(i int) int { return i + 1 },
	}).Parse(skeleton)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := t.Execute(&out, e); err != nil {
		return err
	}
	_, err = out.WriteTo(w)
	return err
}
