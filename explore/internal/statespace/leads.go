package statespace

import (
	"cleck/encode"
	"cleck/explore/internal/arena"
	"cleck/internal/base/limit"
	"cleck/protocol"
)

// leadScope stands for what one given configuration reaches.
var leadScope = protocol.Scope{Start: "a lead"}

// PrepareForLeads is in place of Explore, for any number of calls of ExploreFrom.
func (e *Engine) PrepareForLeads(conditions []*protocol.Condition) (err error) {
	e.Codec, err = encode.Packed(e.System.Instance)
	if err != nil {
		return limit.Errorf("%w, too many for the explicit engine", err)
	}
	program, err := e.System.LowerContext(e.ctx, conditions...)
	if err != nil {
		return e.preferInterruption(err)
	}
	return e.compile(program)
}

// ExploreFrom is Explore for what a configuration reaches. It frees the graph of the call before.
func (e *Engine) ExploreFrom(lead protocol.Config, conditions []*protocol.Condition) (*Graph, error) {
	e.Arena.Close()
	e.Arena = arena.New(e.arenaBudget(), "")
	scope := e.System.Scope
	defer func() { e.System.Scope = scope }()
	e.System.Scope = leadScope

	listing := &Listing{engine: e, conditions: conditions}
	space, err := listing.reachable(leadScope, seedWith(lead))
	if err != nil {
		return nil, err
	}
	return listing.completeGraph(space)
}
