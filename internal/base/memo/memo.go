// Package memo lets the checks of one sweep keep the gates and the moves that they have in common. The Table travels in
// their context, since it is no part of the question: a check gives the same results with it and without.
package memo

import (
	"context"
	"sync"
)

// Table holds values by key. Goroutines may share it.
type Table struct {
	// EntryBytes is the most that one value should take. Whoever builds it sees to that.
	EntryBytes int64

	entries sync.Map // of *entry
}

type entry[V any] struct {
	mutex sync.Mutex // held while the value is built, so that nobody builds it a second time
	built bool
	value V
}

type contextKey struct{}

// With returns a context that carries a Table.
func With(ctx context.Context, table *Table) context.Context {
	return context.WithValue(ctx, contextKey{}, table)
}

// From returns the Table of a context, or nil.
func From(ctx context.Context) *Table {
	table, _ := ctx.Value(contextKey{}).(*Table)
	return table
}

// Get returns the value of a key, and builds it if there is none. An error is not kept, so the next call builds again.
// Each type of key must go with one type of value.
func Get[K comparable, V any](table *Table, key K, build func() (V, error)) (V, error) {
	stored, _ := table.entries.LoadOrStore(key, &entry[V]{})
	e := stored.(*entry[V])
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.built {
		return e.value, nil
	}
	value, err := build()
	if err == nil {
		e.value = value
		e.built = true
	}
	return value, err
}
