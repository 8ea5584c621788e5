package explore

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"time"

	"github.com/bits-and-blooms/bloom/v3"

	"cleck/explore/internal/keyset"
	"cleck/protocol"
)

// archive is the states of one question in a store. Each block is two values: its keys, and their fingerprints.
// A manifest lists the blocks of the finished levels; blocks beyond it are leftovers, and get overwritten.
// Keys, fingerprints and the manifest are part of store.Format.
type archive struct {
	*engine
	prefix         string
	nextCheckpoint time.Time

	filter      *bloom.BloomFilter // of every state in the archive; nil until it is first needed
	filterWords []uint64
	filterBytes int64
}

type manifest struct {
	Finished bool     `json:"finished"`
	Blocks   [][2]int `json:"blocks"` // level and count
}

// newArchive names the question by all that its states depend on. Claims, fairness and names are not among that.
func (e *engine) newArchive(scope protocol.Scope) *archive {
	var start protocol.Config
	if !scope.All() {
		start, _ = e.system.Start(scope.Start) // validated
	}
	question := sha256.Sum256(fmt.Append(nil, e.program.MovesDigest(), e.system.Scheduler, start, scope.Faults))
	return &archive{engine: e, prefix: fmt.Sprintf("states/%x/", question)}
}

func (a *archive) name(b block, part string) string {
	return fmt.Sprintf("%s%d/%s", a.prefix, b.first, part)
}

func fingerprint(key []uint64) uint32 { return uint32(keyset.Hash(key, 0) >> 32) }

func (a *archive) readKeys(b block, keys []uint64) error {
	return a.store.Peek(a.name(b, "keys"), func(value []byte) { decodeWords(value, keys) })
}

func decodeWords(value []byte, words []uint64) {
	for i := range words {
		words[i] = binary.LittleEndian.Uint64(value[8*i:])
	}
}

// checkpoint writes the manifest, after the blocks that it names are safe. Unless forced, it spends at most a
// tenth of the time on that.
func (a *archive) checkpoint(blocks []block, finished, force bool) error {
	began := time.Now()
	if a.store.Temporary() || !force && began.Before(a.nextCheckpoint) {
		return nil
	}
	m := manifest{Finished: finished}
	for _, b := range blocks {
		m.Blocks = append(m.Blocks, [2]int{b.level, b.count})
	}
	text, err := json.Marshal(m)
	if err == nil {
		err = a.store.Sync()
	}
	if err == nil {
		err = a.store.Put(a.prefix+"manifest", text)
	}
	a.nextCheckpoint = began.Add(10 * time.Since(began))
	return err
}

// restore appends to a space the blocks of the manifest, if there is one, and checks that each is intact.
func (a *archive) restore(sp *space) (finished bool, err error) {
	text, err := a.store.Get(a.prefix + "manifest")
	if text == nil {
		return false, err
	}
	var m manifest
	if err := json.Unmarshal(text, &m); err != nil {
		return false, a.store.Damaged(err)
	}
	for _, b := range m.Blocks {
		sp.appendBlock(b[0], b[1], nil)
	}
	progress := a.begin("reading the store")
	return m.Finished, a.parallel(a.workers, len(sp.blocks), func(_ *worker, i int) error {
		b := sp.blocks[i]
		for part, bytes := range map[string]int{"keys": 8 * a.width, "fingerprints": 4} {
			if value, err := a.store.Get(a.name(b, part)); err != nil {
				return err
			} else if len(value) != bytes*b.count {
				return a.store.Damaged(fmt.Errorf("states of level %d are missing", b.level))
			}
		}
		progress.states.Add(int64(b.count))
		return nil
	})
}

// blockWriter appends keys to a space that has an archive.
type blockWriter struct {
	*space
	level              int
	keys, fingerprints []byte
}

func (sp *space) newBlockWriter() *blockWriter { return &blockWriter{space: sp} }

func (w *blockWriter) add(level int, key []uint64) error {
	if level != w.level || len(w.fingerprints) == 4*cmp.Or(w.tuning.blockKeys, 4096) {
		if err := w.flush(); err != nil {
			return err
		}
	}
	for _, word := range key {
		w.keys = binary.LittleEndian.AppendUint64(w.keys, word)
	}
	w.level, w.fingerprints = level, binary.LittleEndian.AppendUint32(w.fingerprints, fingerprint(key))
	if w.archive.filter != nil {
		w.archive.remember(key)
	}
	return nil
}

func (w *blockWriter) flush() error {
	if len(w.keys) == 0 {
		return nil
	}
	w.appendBlock(w.level, len(w.fingerprints)/4, nil)
	b := w.blocks[len(w.blocks)-1]
	err := cmp.Or(w.interrupted(), w.store.Put(w.archive.name(b, "keys"), w.keys), w.store.Put(w.archive.name(b, "fingerprints"), w.fingerprints))
	// Badger may keep the slices that it was given, so they are not reused. The spare room is for the checksum.
	w.keys, w.fingerprints = make([]byte, 0, len(w.keys)+8), make([]byte, 0, len(w.fingerprints)+8)
	return err
}

// number gives the states of an archive their numbers, so that later phases find them without reading the store.
func (sp *space) number() error {
	if sp.archive == nil || sp.system.Scope.All() {
		return nil
	}
	progress := sp.begin("indexing the states")
	perfect, err := keyset.NewPerfect(sp.arena, sp.width, sp.size, func(visit func(keys []uint64) error) error {
		progress.states.Store(0)
		return sp.parallel(sp.workers, len(sp.blocks), func(w *worker, i int) error {
			keys, err := sp.keysOf(w, sp.blocks[i])
			if progress.states.Add(int64(sp.blocks[i].count)); err != nil {
				return err
			}
			return visit(keys)
		})
	})
	if err == nil && perfect.Len() != sp.size {
		err = sp.store.Damaged(fmt.Errorf("it lists %d states, of which %d are distinct", sp.size, perfect.Len()))
	}
	sp.numbers = perfect
	return err
}
