package limit

import "sync"

// Budget is memory that several pieces of work share. Each says through an Account how much it holds.
type Budget struct {
	mu   sync.Mutex
	free int64
}

// NewBudget returns a Budget of some bytes.
func NewBudget(bytes int64) *Budget { return &Budget{free: bytes} }

// Account is the part of a Budget that one piece of work holds. It is for one goroutine at a time.
type Account struct {
	budget *Budget
	held   int64
}

// Open returns an Account that holds nothing yet.
func (b *Budget) Open() *Account { return &Account{budget: b} }

// Hold sets the bytes that the account holds in all. If the budget has not that many, it changes nothing and returns
// ErrMemory.
func (a *Account) Hold(bytes int64) error {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	growth := bytes - a.held
	if growth > a.budget.free {
		return ErrMemory
	}
	a.budget.free -= growth
	a.held = bytes
	return nil
}

// Release gives back all that the account holds.
func (a *Account) Release() {
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	a.budget.free += a.held
	a.held = 0
}
