package fixpoint

import (
	"slices"

	"cleck/internal/logic/aig"
	"cleck/internal/logic/bdd"
	"cleck/protocol"
)

// scope is a set of configurations that no step leaves.
type scope struct {
	*relation
	members bdd.Set
	depths  []bdd.Set // the members, by distance from where the scope starts
	clean   *scope    // where there are faults, the scope without them
	faults  int
}

// explore finds what is reachable from some sources. It stops at the first depth that has a model error, and then
// also returns a run to one.
func (r *relation) explore(s *scope, sources bdd.Set, fault aig.Lit) (*scope, *protocol.Run) {
	s.relation, s.members = r, r.none
	for frontier := sources; !frontier.Empty(); frontier = r.postOrStay(frontier).Minus(s.members) {
		s.members, s.depths = s.members.Or(frontier), append(s.depths, frontier)
		if faulty := r.where(frontier, fault); !faulty.Empty() {
			return s, new(s.runTo(len(s.depths)-1, faulty))
		}
		r.progress("%d steps from the start", len(s.depths)-1)
		r.grown(s.members)
	}
	s.relation = r.within(s.members)
	return s, nil
}

// corrupt adds to a set whatever differs from one of its members in up to some number of variables.
func (s *space) corrupt(set bdd.Set, faults int) bdd.Set {
	for range min(faults, s.Nodes()*s.Variables()) {
		before := set
		for node := range s.Nodes() {
			for variable := range s.Variables() {
				first, end := s.Span(node, variable)
				set = set.Or(before.Apply(s.Plan(s.places[first:end], nil)))
			}
		}
		set = s.where(set, s.Valid)
	}
	return set
}

// first returns the least depth that meets a set, and what they share. The set must meet the scope.
func (s *scope) first(set bdd.Set) (int, bdd.Set) {
	depth := slices.IndexFunc(s.depths, set.Meets)
	return depth, s.depths[depth].And(set)
}

// runTo is a shortest run to some configuration of a set that lies at one depth.
func (s *scope) runTo(depth int, set bdd.Set) protocol.Run {
	t := s.trailFrom(set)
	return s.finish(t, depth)
}

// finish leads a trail, which has come back to a configuration at a depth, to where the scope starts.
func (s *scope) finish(t *trail, depth int) protocol.Run {
	for _, layer := range slices.Backward(s.depths[:depth]) {
		t.mustStepBack(layer, nil)
	}
	run := t.run()
	if s.clean != nil {
		run.Origin = new(s.clean.runTo(s.clean.first(s.corrupt(s.only(current, run.Configs[0]), s.faults))))
	}
	return run
}

// atDepth is the members at a distance from where the scope starts.
func (s *scope) atDepth(depth int) bdd.Set {
	if depth < len(s.depths) {
		return s.depths[depth]
	}
	return s.none
}
