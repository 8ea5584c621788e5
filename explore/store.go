package explore

import "cleck/internal/base/store"

// Store is an open folder of states and results. One run at a time may hold it.
type Store store.Store

// OpenStore opens the store in a folder, or makes one where the folder is missing or empty.
func OpenStore(dir string) (*Store, error) {
	opened, err := store.Open(dir)
	return (*Store)(opened), err
}

// Close ends all use of the store. If its disk is about to fill, the store stays locked until there is room to close it
// or the program ends. Nothing is lost either way.
func (s *Store) Close() error {
	return (*store.Store)(s).Close()
}
