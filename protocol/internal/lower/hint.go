package lower

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// Hints lowers each hint for each value of its arguments, into a program of their own. It fails as Program does.
func Hints(ctx context.Context, in *typed.Instance) (*ir.Program, []ir.Hint, error) {
	l := newLowerer(ctx, in)
	var hints []ir.Hint
	err := l.run(func() {
		l.rules() // a hint may ask whether a node is enabled
		for _, hint := range in.Model.Hints {
			family := hintFamily{lowerer: l, hint: hint, frame: make([]symbolicValue, hint.FrameSize)}
			family.bind(nil, -1)
			hints = append(hints, family.members...)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return l.program, hints, nil
}

// hintFamily unrolls the arguments of one hint.
type hintFamily struct {
	lowerer *lowerer
	hint    *typed.Hint
	frame   []symbolicValue
	members []ir.Hint
}

// bind tries each value of the next argument. Those before it are described already, and node is the first node there.
func (f *hintFamily) bind(described []string, node int) {
	if len(described) == len(f.hint.Binders) {
		f.addMembers(strings.Join(described, ", "), node)
		return
	}
	binder := f.hint.Binders[len(described)]
	name := f.hint.Decl.Hint.Binders[len(described)].Local
	f.lowerer.forEachCandidate(binder, f.frame, func(candidate symbolicValue, isMember ir.Ref) {
		if isMember == ir.False {
			return
		}
		f.frame[binder.Local] = candidate
		firstNode := node
		value := fmt.Sprint(f.lowerer.g.Term(candidate.number()).Lo)
		if candidate.members != nil {
			value = fmt.Sprint("node ", candidate.members[0].node)
			if node < 0 {
				firstNode = candidate.members[0].node
			}
		}
		f.bind(append(slices.Clip(described), name+"="+value), firstNode)
	})
}

// addMembers adds the hint for the values in the frame. Each condition of a watch becomes a hint of its own.
func (f *hintFamily) addMembers(with string, node int) {
	l := f.lowerer
	d := f.hint.Decl
	member := ir.Hint{Form: ir.HintForm(d.Hint.Keyword), Name: d.Name, Text: hintText(d), With: with, Node: node}
	for i, part := range f.hint.Parts {
		value := l.expr(part, f.frame)
		switch {
		case member.Form == ir.Watch:
			member.Text = d.Hint.Parts[i].String()
			member.Terms = []ir.Ref{l.isTrue(value)}
			f.members = append(f.members, member)
		case member.Form == ir.View:
			member.Terms = append(member.Terms, l.identity(value)...)
		case part.Type.Kind == typed.IntKind:
			// A potential without a value is below all its values, as the maximum of nothing should be.
			below := l.g.Const(max(l.g.Term(value.number()).Lo-1, -ir.MaxInt))
			member.Terms = append(member.Terms, l.g.Ite(l.present(value), value.number(), below))
		default:
			member.Terms = append(member.Terms, l.isTrue(value))
		}
	}
	if member.Form != ir.Watch {
		f.members = append(f.members, member)
	}
}

// identity gives terms that are equal in two configurations exactly if a value is.
func (l *lowerer) identity(v symbolicValue) []ir.Ref {
	terms := []ir.Ref{v.missing, v.isNil}
	for _, component := range v.components {
		terms = append(terms, l.g.Ite(l.present(v), component, zero))
	}
	for _, m := range v.members {
		terms = append(terms, m.when)
	}
	return terms
}

func hintText(d *syntax.Decl) string {
	if d.Claim != nil {
		return d.Claim.P.String() + " leadsto " + d.Claim.Q.String()
	}
	if d.Hint.Keyword == syntax.Fixpoint {
		return d.Hint.Parts[0].String() + " within " + d.Hint.Parts[1].String()
	}
	var texts []string
	for _, part := range d.Hint.Parts {
		texts = append(texts, part.String())
	}
	return strings.Join(texts, ", ")
}
