package invariants

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"cleck/protocol"
)

// Guard checks every claim of a bundled model or a file, on the ring 1..n and in a scope such as "all" or "start".
// It returns nil only if they all hold. Otherwise the error names each that does not, with its trace.
func Guard(ctx context.Context, model string, n int, scope string) error {
	loaded, err := protocol.Load(model)
	if err != nil {
		return err
	}
	in, err := loaded.On(protocol.NewRing(n), nil)
	if err != nil {
		return err
	}
	system := in.System()
	if system.Scope, err = protocol.ParseScope(scope); err != nil {
		return err
	}
	report, err := Check(ctx, system, Options{})
	if err != nil {
		return err
	}
	if len(report.Results) == 0 {
		return fmt.Errorf("%s makes no claim", model)
	}
	for _, r := range report.Results {
		var detail strings.Builder
		if detail.WriteString(r.Reason); r.Trace != nil {
			err = errors.Join(err, r.Trace.Render(&detail, "text"))
		}
		if r.Verdict != protocol.Holds {
			err = errors.Join(err, fmt.Errorf("%s: %s from %s on %d nodes\n%s", r.Claim.Name, r.Verdict, scope, n, detail.String()))
		}
	}
	return err
}
