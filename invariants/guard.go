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
	system, err := loadSystem(model, n, scope)
	if err != nil {
		return err
	}
	report, err := Check(ctx, system, Options{})
	if err != nil {
		return err
	}
	if len(report.Results) == 0 {
		return fmt.Errorf("%s makes no claim", model)
	}

	var problems []error
	for _, result := range report.Results {
		if result.Verdict == protocol.Holds {
			continue
		}
		var detail strings.Builder
		detail.WriteString(result.Reason)
		if result.Trace != nil {
			if err := result.Trace.Render(&detail, "text"); err != nil {
				problems = append(problems, err)
			}
		}
		heading := fmt.Sprintf("%s: %s from %s on %d nodes", result.Claim.Name, result.Verdict, scope, n)
		problems = append(problems, fmt.Errorf("%s\n%s", heading, detail.String()))
	}
	return errors.Join(problems...)
}

func loadSystem(name string, n int, scope string) (protocol.System, error) {
	model, err := protocol.Load(name)
	if err != nil {
		return protocol.System{}, err
	}
	instance, err := model.On(protocol.NewRing(n), nil)
	if err != nil {
		return protocol.System{}, err
	}
	system := instance.System()
	system.Scope, err = protocol.ParseScope(scope)
	return system, err
}
