package verify

import (
	"sort"

	"cleck/encode"
	"cleck/explore/internal/arena"
)

// keyList is a list of keys in one array of an arena, which can be sorted in place.
type keyList struct {
	arena *arena.Arena
	width int
	words []uint64
}

func (l *keyList) add(key encode.Key) error {
	words, err := arena.Grow(l.arena, l.words, len(key))
	if err != nil {
		return err
	}
	l.words = append(words, key...)
	return nil
}

func (l *keyList) at(i int) encode.Key { return l.words[i*l.width : (i+1)*l.width] }

func (l *keyList) clear() { l.words = l.words[:0] }
func (l *keyList) free()  { arena.Free(l.arena, l.words) }
func (l *keyList) sort()  { sort.Sort(l) }

func (l *keyList) Len() int { return len(l.words) / l.width }

func (l *keyList) Less(i, j int) bool {
	return encode.Compare(l.at(i), l.at(j)) < 0
}

func (l *keyList) Swap(i, j int) {
	first, second := l.at(i), l.at(j)
	for word := range first {
		first[word], second[word] = second[word], first[word]
	}
}
