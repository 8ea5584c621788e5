package bdd

import (
	"fmt"
	"strings"
	"testing"
)

func panicOf(work func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	work()
	return ""
}

func TestEveryUseOfADeadSetIsDetected(t *testing.T) {
	m := newManager(t, t.Context(), 8, 1, plenty)
	roots := m.NewRoots()
	outOfRoots := roots.Add(twins(m, 2))
	roots.Release()
	replaced := roots.Add(twins(m, 2))
	roots.Replace(replaced, twins(m, 3))
	temporaries := m.Temporaries()
	temporary := twins(m, 3)
	temporaries.Release()
	live := twins(m, 4) // it may take over the handles of the others
	closed := newManager(t, t.Context(), 8, 1, plenty)
	ofClosed := closed.All()
	closed.Close()

	plan := m.Plan([]int{0}, nil)
	uses := map[string]func(Set){
		"Empty":         func(s Set) { s.Empty() },
		"Size":          func(s Set) { s.Size() },
		"Not":           func(s Set) { s.Not() },
		"Equal":         func(s Set) { live.Equal(s) },
		"Meets":         func(s Set) { live.Meets(s) },
		"left of And":   func(s Set) { s.And(live) },
		"right of And":  func(s Set) { m.Empty().And(s) },
		"Transform":     func(s Set) { s.Transform(plan) },
		"Add":           func(s Set) { roots.Add(s) },
		"Replace":       func(s Set) { roots.Replace(s, live) },
		"ReleaseExcept": func(s Set) { m.Temporaries().ReleaseExcept(s) },
		"Save":          func(s Set) { m.Save([]Set{s}) },
	}
	dead := map[string]Set{
		"a released temporary":    temporary,
		"a released root":         outOfRoots,
		"a replaced root":         replaced,
		"the zero Set":            {},
		"a Set of a dead Manager": ofClosed,
	}
	for useName, use := range uses {
		for setName, set := range dead {
			if message := panicOf(func() { use(set) }); !strings.HasPrefix(message, "bdd: use of") {
				t.Errorf("%s with %s: the panic is %q", useName, setName, message)
			}
		}
	}
}

func TestReleaseSparesOlderSetsAndRoots(t *testing.T) {
	m := newManager(t, t.Context(), truthVariables, 1, plenty)
	older := twins(m, 2)
	temporaries := m.Temporaries()
	rooted := m.NewRoots().Add(twins(m, 3))
	spared := twins(m, 4)
	twins(m, 5)
	temporaries.ReleaseExcept(spared)
	m.Trim()
	if most := 1 + older.Size() + rooted.Size() + spared.Size(); m.Survivors() > most {
		t.Errorf("%d nodes survive, though at most %d are needed", m.Survivors(), most)
	}
	if !older.Equal(twins(m, 2)) || !rooted.Equal(twins(m, 3)) || !spared.Equal(twins(m, 4)) {
		t.Error("a set has changed")
	}
	temporaries.Release()
	if message := panicOf(func() { spared.Empty() }); !strings.Contains(message, "released") {
		t.Errorf("a Set that was spared once outlives the next release: the panic is %q", message)
	}
}
