package symbolic

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"cleck/internal/base/limit"
	"cleck/internal/base/spell"
	"cleck/internal/logic/aig"
	"cleck/protocol"
	"cleck/symbolic/internal/circuit"
	"cleck/symbolic/internal/fixpoint"
)

// exportVersion numbers the meaning of the exported files.
const exportVersion = 1

// Export writes the question "has this claim a counterexample, or the system a model error?" for another tool.
//
// The format "aiger" is a binary AIGER circuit whose one output can rise exactly if so.
// The format "dimacs" is a CNF that is satisfiable exactly if one has at most the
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
	p, err := translate(context.Background(), system, []*protocol.Claim{claim}, defaultMemory)
	if err == nil {
		e := &exporter{p, system, claim, start}
		var failure error
		if err = limit.Run(func() { failure = e.write(w, format, steps) }); err == nil {
			return failure
		}
	}
	if errors.Is(err, limit.ErrMemory) {
		return errors.New("the formula is too large to export: use a smaller ring or fewer steps")
	}
	return err
}

type exporter struct {
	*problem
	system protocol.System
	claim  *protocol.Claim
	start  protocol.Config
}

func (e *exporter) write(w io.Writer, format string, steps int) error {
	machine := func(lassos bool) *circuit.Machine {
		return e.Machine(aig.New(context.Background(), defaultMemory), e.claims[e.claim], e.start, e.fault, lassos)
	}
	s := e.system
	heading := fmt.Sprintf("cleck export, format %d\nmodel %q, claim %q\nids %v, ports %s, from %s, scheduler %s, fairness %s\n",
		exportVersion, s.Model.Name, e.claim.Name, s.Ring.IDs, s.Ring.Ports, s.Scope, s.Scheduler, s.Fairness)
	if format == "dimacs" {
		g := aig.New(context.Background(), defaultMemory)
		heading += fmt.Sprintf("satisfiable if there is a counterexample or a model error within %d steps", steps)
		return g.CNF(machine(true).Unroll(g, steps)).WriteDIMACS(w, heading)
	}
	heading += "the output can rise if there is a counterexample or a model error"
	excuse := e.whyNoLassos()
	if excuse != "" {
		heading += "\nlassos are left out: " + excuse
	}
	m := machine(excuse == "")
	return m.WriteAIGER(w, m.Latches, m.Output, heading)
}

// whyNoLassos says why the circuit of a bound needs no lassos, if it can. With them a prover seldom finishes.
func (e *exporter) whyNoLassos() string {
	const patience, memory = 30 * time.Second, 256 << 20
	claim := e.claims[e.claim]
	switch {
	case !claim.Bounded():
		return ""
	case claim.Form == protocol.WithinSteps || e.Fairness == protocol.NodeFairness:
		return "each would go on to overrun the bound"
	}
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	bdds, err := fixpoint.NewProver(ctx, fixpoint.All(e.System), claim, fixpoint.Options{Memory: limit.NewBudget(memory)})
	if err != nil {
		return ""
	}
	defer bdds.Close()
	if cyclic, err := bdds.HasLasso(); err != nil || cyclic {
		return ""
	}
	return "cleck has proved that there is none, and the circuit does not check that proof"
}
