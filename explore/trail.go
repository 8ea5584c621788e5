package explore

import (
	"slices"

	"cleck/encode"
	"cleck/explore/internal/keyset"
	"cleck/protocol"
)

// note is what a trail remembers of the way to a state.
type note struct{ owed, count uint64 }

// follower picks the steps of the loaded state that a trail takes, by position, and gives the note after each.
type follower func(from note, ids []uint64, take func(position int, to note))

// trail is a breadth-first search, on one goroutine, over pairs of a state and a note. A row is a key and its note.
type trail struct {
	*scope
	follow follower
	table  *keyset.Table
	layers []layer
	rows   []uint64
	ids    []uint64
	// Work done, in states expanded and steps looked at.
	expansions, edges int
}

// layer is the rows at one distance. Those below seeded start there, and the others continue the layer before.
type layer struct{ from, seeded, to uint64 }

func (s *scope) newTrail(follow follower) *trail {
	return &trail{scope: s, follow: follow, table: keyset.NewTable(s.arena, s.width+2)}
}

func (t *trail) restart(follow follower) {
	t.table.Clear()
	t.follow, t.layers = follow, t.layers[:0]
}

func (t *trail) last() layer { return t.layers[len(t.layers)-1] }

func (t *trail) row(number uint64) (encode.Key, note) {
	row := t.table.Key(number)
	return row[:t.width], note{row[t.width], row[t.width+1]}
}

func (t *trail) put(key encode.Key, n note) { t.rows = append(append(t.rows, key...), n.owed, n.count) }

func (t *trail) commit() error {
	rows := t.rows
	t.rows = t.rows[:0]
	return t.table.Add(rows, resized(&t.ids, len(rows)/(t.width+2)))
}

// find gives the number of a row, or keyset.Absent.
func (t *trail) find(key encode.Key, n note) uint64 {
	t.put(key, n)
	t.table.Find(t.rows, resized(&t.ids, 1))
	t.rows = t.rows[:0]
	return t.ids[:1][0]
}

// advance adds a layer: first what seed puts, if there is a seed, and then what follows the last layer.
func (t *trail) advance(seed func() error) error {
	next := layer{from: uint64(t.table.Len())}
	if seed != nil {
		if err := seed(); err != nil {
			return err
		}
	}
	if err := t.commit(); err != nil {
		return err
	}
	if next.seeded = uint64(t.table.Len()); len(t.layers) > 0 {
		for number := t.last().from; number < t.last().to; number++ {
			if err := t.expand(number, func(key encode.Key, _ int, to note) { t.put(key, to) }); err != nil {
				return err
			}
			if err := t.commit(); err != nil {
				return err
			}
		}
	}
	next.to = uint64(t.table.Len())
	t.layers = append(t.layers, next)
	return nil
}

// advanceFromRoots is advance for a trail that may begin in any state of a set, at that state's own distance.
func (t *trail) advanceFromRoots(begins func(id uint64) bool) error {
	return t.advance(func() error {
		return t.scan(t.workers[:1], t.level(len(t.layers)), visitor{only: begins, visit: func(_ *worker, st state) error {
			t.put(st.key, note{})
			return t.commit()
		}})
	})
}

// exhausted reports that a trail from the roots will get no more rows.
func (t *trail) exhausted() bool {
	return len(t.layers) >= t.levels() && t.last().from == t.last().to
}

func (t *trail) expand(number uint64, take func(key encode.Key, position int, to note)) error {
	if err := t.tick(&t.expansions); err != nil {
		return err
	}
	key, from := t.row(number)
	keys, ids, err := t.successors(t.workers[0], key)
	if err == nil {
		t.edges += len(ids)
		t.follow(from, ids, func(position int, to note) { take(t.keyAt(keys, position), position, to) })
	}
	return err
}

// least finds the matching row of a layer with the least key and note, or keyset.Absent.
func (t *trail) least(l layer, matches func(number uint64) (bool, error)) (uint64, error) {
	best := keyset.Absent
	for number := l.from; number < l.to; number++ {
		if best != keyset.Absent && encode.Compare(t.table.Key(number), t.table.Key(best)) > 0 {
			continue
		}
		if match, err := matches(number); err != nil {
			return best, err
		} else if match {
			best = number
		}
	}
	return best, nil
}

// back is the run from a seed to a row of a layer, and that seed.
func (t *trail) back(number uint64, depth int) (run protocol.Run, seed state, err error) {
	for ; ; depth-- {
		key, n := t.row(number)
		if run.Configs = append(run.Configs, t.codec.Config(key)); number < t.layers[depth].seeded {
			slices.Reverse(run.Configs)
			slices.Reverse(run.Steps)
			return run, state{key: slices.Clone(key), level: depth}, nil
		}
		var step protocol.Step
		number, err = t.least(t.layers[depth-1], func(parent uint64) (bool, error) {
			parentKey, _ := t.row(parent)
			w := t.workers[0]
			if err := w.Load(parentKey); err != nil || !w.MayReach(key) {
				return false, err
			}
			var lightest protocol.Step
			err := t.expand(parent, func(child encode.Key, position int, to note) {
				if to == n && slices.Equal(child, key) {
					lightest = lighter(lightest, w.Step(position))
				}
			})
			if lightest != nil {
				step = lightest
			}
			return lightest != nil, err
		})
		if err != nil {
			return run, seed, err
		}
		run.Steps = append(run.Steps, step)
	}
}

// runFromScope is the run from where the scope starts to a row of a trail from the roots.
func (t *trail) runFromScope(number uint64, depth int) (protocol.Run, error) {
	tail, root, err := t.back(number, depth)
	if err != nil {
		return tail, err
	}
	run, err := t.runTo(root)
	extend(&run, tail)
	return run, err
}
