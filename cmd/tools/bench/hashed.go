//go:build unix

package main

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize"

	"cleck/cmd/internal/promela"
	"cleck/cmd/tools/internal/tool"
	"cleck/protocol"
)

// baseline has next to no states, so its peak memory is what cleck takes for anything but states.
var baseline = check("cle -n 3 --from start")

const theorem = "cle --claim theorem"

// hashedCase is a scope of cle whose states go into a hash table, since it is not all configurations.
type hashedCase struct {
	n     int
	scope protocol.Scope
}

var hashedCases = []hashedCase{
	{n: 8, scope: protocol.Scope{Start: "start"}},
	{n: 5, scope: protocol.Scope{Start: "start", Faults: 1}},
}

func (c hashedCase) flags() string {
	return fmt.Sprintf("-n %d --from %v", c.n, c.scope)
}

func (c hashedCase) onCores(cores int) command {
	onCores := check(fmt.Sprintf("%s --workers %d %s", theorem, cores, c.flags()))
	onCores.oneCore = cores == 1
	return onCores
}

// hashedTable gives the gain from a second core, and the memory that a state takes.
func (b *benchmark) hashedTable(w *tool.Workspace) (tool.Table, error) {
	heading := tool.Code(check(theorem).String())
	table := tool.Table{{heading, "States", "Two cores", "One core", "Gain", "Bytes a state"}}
	base, err := b.measureCheck(w, baseline)
	if err != nil {
		return nil, err
	}
	for _, c := range hashedCases {
		two, err := b.measureCheck(w, c.onCores(2))
		if err != nil {
			return nil, err
		}
		one, err := b.measureCheck(w, c.onCores(1))
		if err != nil {
			return nil, err
		}
		states := *two.results.States
		bytesPerState := (two.PeakBytes - base.PeakBytes) / states
		table.Add(tool.Code(c.flags()), humanize.Comma(states),
			tool.Seconds(two.Wall), tool.Seconds(one.Wall), ratio(one.Wall, two.Wall), fmt.Sprint(bytesPerState))
	}
	return table, nil
}

// spinTable runs SPIN on cleck's own export. It compares one claim, since that is what SPIN checks at a time.
func (b *benchmark) spinTable(w *tool.Workspace) (tool.Table, error) {
	heading := tool.Code(check(theorem).String())
	table := tool.Table{{heading, "cleck", "SPIN", "Time over cleck's"}}
	for _, c := range hashedCases {
		cleck, err := b.measureCheck(w, check(theorem+" "+c.flags()))
		if err != nil {
			return nil, err
		}
		spin, err := c.runSpin(int(*cleck.results.States))
		if err != nil {
			return nil, err
		}
		if spin.Verdict != protocol.Holds {
			return nil, fmt.Errorf("with %s, SPIN's verdict is %s", c.flags(), spin.Verdict)
		}
		table.Add(tool.Code(c.flags()),
			tool.Seconds(cleck.Wall), tool.Seconds(spin.PanTime), ratio(spin.PanTime, cleck.Wall))
	}
	return table, nil
}

// runSpin checks the theorem, with a hash table for the given number of states.
func (c hashedCase) runSpin(states int) (promela.Result, error) {
	model, err := protocol.Load("cle")
	if err != nil {
		return promela.Result{}, err
	}
	claim, err := model.Claim("theorem")
	if err != nil {
		return promela.Result{}, err
	}
	instance, err := model.On(protocol.NewRing(c.n), nil)
	if err != nil {
		return promela.Result{}, err
	}
	system := instance.System()
	system.Scope = c.scope
	return promela.Run(context.Background(), system, claim, states)
}
