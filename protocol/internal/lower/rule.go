package lower

import (
	"slices"

	"cleck/protocol/internal/syntax"
	"cleck/protocol/internal/typed"
	"cleck/protocol/ir"
)

// rules fills in the Moves and Faults of the program. It comes before any condition, since enabled(v) reads the guards.
func (l *lowerer) rules() {
	for node := range l.in.Ring.Size() {
		moves := make([]ir.Move, len(l.in.Model.Rules))
		nodeFault := ir.False
		for number, rule := range l.in.Model.Rules {
			move, fault := l.move(rule, node)
			moves[number] = move
			nodeFault = l.g.Or(nodeFault, fault)
		}
		l.program.Moves = append(l.program.Moves, moves)
		l.program.Faults = append(l.program.Faults, nodeFault)
	}
}

// move lowers one rule at one node. The fault covers the guard of every line, and the statements of the true ones.
func (l *lowerer) move(rule *typed.Function, node int) (move ir.Move, fault ir.Ref) {
	l.poll(len(l.in.Domains))
	frame := newFrame(rule, knownNode(node))
	var next []ir.Ref // a variable keeps its digit unless it is assigned
	for variable := range l.in.Domains {
		next = append(next, l.digit(node, variable))
	}
	guard := ir.False
	for _, line := range rule.Stmts {
		guard = l.g.Or(guard, l.isTrue(l.expr(line.Cond, frame)))
	}
	if len(rule.Stmts) == 1 {
		// Next matters only where the guard holds, so a single line need not test the guard again.
		line := rule.Stmts[0]
		bodyFault := l.g.And(guard, l.stmts(line.Then, frame, node, next))
		guardFault := l.expr(line.Cond, frame).fault
		fault = l.g.Or(guardFault, bodyFault)
	} else {
		fault = l.stmts(rule.Stmts, frame, node, next)
	}
	return ir.Move{Guard: guard, Next: next}, fault
}

// stmts updates next, the digits of a node, and returns the condition under which the statements are a model error.
func (l *lowerer) stmts(stmts []*typed.Stmt, frame []symbolicValue, node int, next []ir.Ref) ir.Ref {
	fault := ir.False
	for _, s := range stmts {
		l.poll(len(next))
		switch s.Form {
		case syntax.Conditional:
			fault = l.g.Or(fault, l.conditional(s, frame, node, next))
		case syntax.CommandCall:
			fault = l.g.Or(fault, l.commandCall(s.Call, frame, node, next))
		case syntax.Assignment:
			result := l.expr(s.Value, frame)
			fault = l.g.Or(fault, result.fault)
			for i, variable := range s.Targets {
				assigned := result
				if len(s.Targets) > 1 {
					assigned = l.project(result, i)
				}
				digit, inDomain := l.encode(assigned, node, variable)
				next[variable] = digit
				fault = l.g.Or(fault, l.g.Not(inDomain))
			}
		}
	}
	return fault
}

// conditional runs each branch on its own copy of next, and joins them.
func (l *lowerer) conditional(s *typed.Stmt, frame []symbolicValue, node int, next []ir.Ref) (fault ir.Ref) {
	cond := l.expr(s.Cond, frame)
	taken := l.isTrue(cond)
	nextIfTaken := slices.Clone(next)
	thenFault := l.stmts(s.Then, frame, node, nextIfTaken)
	elseFault := l.stmts(s.Else, frame, node, next)
	branchFault := l.g.Ite(taken, thenFault, elseFault)
	for variable := range next {
		next[variable] = l.g.Ite(taken, nextIfTaken[variable], next[variable])
	}
	return l.g.Or(cond.fault, branchFault)
}

func (l *lowerer) commandCall(call *typed.Expr, frame []symbolicValue, node int, next []ir.Ref) (fault ir.Ref) {
	command := call.Callee
	args, argsFault := l.operands(call.Args, frame)
	bodyFault := l.stmts(command.Stmts, newFrame(command, args...), node, next)
	return l.g.Or(argsFault, bodyFault)
}
