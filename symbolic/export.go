package symbolic

import (
	"context"
	"errors"
	"fmt"
	"io"

	"cleck/internal/aig"
	"cleck/internal/limit"
	"cleck/internal/spell"
	"cleck/protocol"
)

// exportVersion numbers the meaning of the exported files.
const exportVersion = 1

// Export writes the question "has this claim a counterexample, or the system a model error?" for another tool.
//
// The format "aiger" is a binary AIGER circuit whose one output can rise exactly if so; it first can in the frame
// that is the length of the shortest. The format "dimacs" is a CNF that is satisfiable exactly if one has at most the
// given steps. In the scope "all", a closed or an always needs no more than 1 step, and steps is ignored.
func Export(w io.Writer, system protocol.System, claim *protocol.Claim, format string, steps int) error {
	if err := validate(system, claim); err != nil {
		return err
	}
	var start protocol.Config
	var err error
	switch {
	case format != "aiger" && format != "dimacs":
		return spell.Unknown("format", format, []string{"aiger", "dimacs"})
	case steps < 0:
		return fmt.Errorf("the number of steps cannot be negative, and it is %d", steps)
	case system.Scope.Faults > 0:
		return fmt.Errorf("the scope %s cannot be exported as %s: use all or %s", system.Scope, format, system.Scope.Start)
	case !system.Scope.All():
		if start, err = system.Start(system.Scope.Start); err != nil {
			return err
		}
	case claim.Form == protocol.Closed || claim.Form == protocol.Always:
		steps = 1
	}
	ctx, memory := context.Background(), Options{}.withDefaults().Memory
	var failure error
	p, err := translate(ctx, system, []*protocol.Claim{claim}, memory)
	if err == nil {
		err = limit.Run(func() {
			machine := p.Machine(aig.New(ctx, memory), p.claims[claim], start, p.fault)
			if format == "aiger" {
				failure = machine.WriteAIGER(w, machine.Latches, machine.Output, heading(system, claim, "the output can rise if there is a counterexample or a model error"))
				return
			}
			g := aig.New(ctx, memory)
			meaning := fmt.Sprintf("satisfiable if there is a counterexample or a model error within %d steps", steps)
			failure = g.CNF(machine.Unroll(g, steps)).WriteDIMACS(w, heading(system, claim, meaning))
		})
	}
	if errors.Is(err, limit.ErrMemory) {
		return errors.New("the formula is too large to export: use a smaller ring or fewer steps")
	}
	return errors.Join(err, failure)
}

func heading(system protocol.System, claim *protocol.Claim, meaning string) string {
	return fmt.Sprintf("cleck export, format %d\nmodel %q, claim %q\nids %v, ports %s, from %s, scheduler %s, fairness %s\n%s",
		exportVersion, system.Model.Name, claim.Name, system.Ring.IDs, system.Ring.Ports, system.Scope, system.Scheduler, system.Fairness, meaning)
}
