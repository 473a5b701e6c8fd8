package pageid

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"math/rand/v2"
	"slices"
	"sync"

	"rankgrade/solver/internal/memory"
)

// MaxPages is the most pages that a graph may have.
const MaxPages = 200_000_000

// ErrTooManyPages reports a graph beyond MaxPages.
var ErrTooManyPages = fmt.Errorf("the graph has more than the limit of %d pages, or of 48 GB of names", MaxPages)

const (
	shardBits     = 4
	shardCount    = 1 << shardBits
	homeShift     = 32
	maxShardPages = MaxPages / shardCount * 2
	maxShardNames = 3 << 30
)

// The kinds of entry say what a key holds, before it is scrambled.
const (
	kindEmpty    = iota
	kindPositive // the integer
	kindNegative // its magnitude
	kindShort    // a name of up to 8 bytes, padded with zeros
	kindLong     // a name's hash; the name is kind-kindLong bytes into a store
)

type entry struct {
	key   uint64
	kind  uint32
	value uint32 // in a shard, a token; in a Resolver, a mark and where the token goes
}

// Dictionary gives tokens to ids. It is a hash table in shards, each with its
// own lock, which a Resolver takes once for hundreds of ids.
type Dictionary struct {
	shards              [shardCount]shard
	seed                maphash.Seed
	multiplier, inverse uint64

	// Shards share their arenas, since each alone is too small for huge pages.
	arenas    sync.Mutex
	slotArena memory.Arena[entry]
	nameArena memory.Arena[byte]
}

type shard struct {
	sync.Mutex
	slots   []entry // open addressing; the length is a power of two
	count   int
	counts  byKind
	names   []byte
	touched uint32 // keeps warm from being optimised away
	_       [64]byte
}

// NewDictionary returns an empty Dictionary. Its hashes are seeded at random,
// so that no file can be slow by design.
func NewDictionary() *Dictionary {
	d := &Dictionary{seed: maphash.MakeSeed(), multiplier: rand.Uint64() | 1}
	// Each of Newton's steps doubles the bits in which this is the inverse.
	for d.inverse = d.multiplier; d.inverse*d.multiplier != 1; {
		d.inverse *= 2 - d.inverse*d.multiplier
	}
	return d
}

// scramble is a hash that can be undone, so a slot need hold nothing else.
func (d *Dictionary) scramble(key uint64) uint64 {
	key = (key ^ key>>32) * d.multiplier
	return (key ^ key>>32) * d.multiplier
}

func (d *Dictionary) unscramble(key uint64) uint64 {
	for range 2 {
		key *= d.inverse
		key ^= key >> 32
	}
	return key
}

// home is the first slot to try among size slots.
func home(key uint64, size int) int { return int(key>>homeShift) & (size - 1) }

// Resolver collects one worker's ids, to look them up together.
type Resolver struct {
	dictionary *Dictionary
	queues     [shardCount][]entry
	names      []byte
}

// NewResolver returns a Resolver for one goroutine.
func (d *Dictionary) NewResolver() *Resolver { return &Resolver{dictionary: d} }

// Queue asks Resolve to set lists[list][index] to id's token plus a mark, which is
// 0 or the top bit. There may be up to four lists.
func (r *Resolver) Queue(id ID, list, index int, mark uint32) {
	key, kind := id.Magnitude, uint32(kindPositive)
	if id.Negative {
		kind = kindNegative
	}
	if len(id.Name) > 8 {
		key, kind = maphash.String(r.dictionary.seed, id.Name), kindLong+uint32(len(r.names))
		r.names = appendName(r.names, id.Name)
	} else if id.Name != "" {
		key, kind = leadingBytes(id.Name), kindShort
	}
	key = r.dictionary.scramble(key)
	queue := &r.queues[key>>(64-shardBits)]
	*queue = append(*queue, entry{key, kind, mark | uint32(index<<2|list)})
}

// leadingBytes packs a name's first 8 bytes so that the numbers sort as the
// names do. Names hold no zero bytes.
func leadingBytes[T string | []byte](name T) uint64 {
	var padded [8]byte
	copy(padded[:], name)
	return binary.BigEndian.Uint64(padded[:])
}

// Resolve delivers the tokens of the queued ids.
func (r *Resolver) Resolve(lists *[4][]uint32) error {
	for waiting := true; waiting; {
		// Free shards come first; a pass that found none waits for one.
		waiting = false
		first := -1
		for number := range r.queues {
			if len(r.queues[number]) == 0 {
				continue
			}
			if !r.dictionary.shards[number].TryLock() {
				waiting, first = true, number
			} else if err := r.resolveAndUnlock(number, lists); err != nil {
				return err
			}
		}
		if waiting {
			r.dictionary.shards[first].Lock()
			if err := r.resolveAndUnlock(first, lists); err != nil {
				return err
			}
		}
	}
	r.names = r.names[:0]
	return nil
}

func (r *Resolver) resolveAndUnlock(number int, lists *[4][]uint32) error {
	s := &r.dictionary.shards[number]
	defer s.Unlock()
	for requests := range slices.Chunk(r.queues[number], 128) {
		if s.count > maxShardPages || len(s.names) > maxShardNames {
			return ErrTooManyPages
		}
		for 5*(s.count+len(requests)) > 3*len(s.slots) {
			r.dictionary.grow(s)
		}
		s.warm(requests)
		r.lookUp(number, requests, lists)
	}
	r.queues[number] = r.queues[number][:0]
	return nil
}

// warm touches what the requests will need. No branch here depends on a load,
// so the cache misses overlap, which they could not do while searching.
func (s *shard) warm(requests []entry) {
	slots, names, touched := s.slots, s.names, uint32(0)
	for _, request := range requests {
		touched += slots[home(request.key, len(slots))].kind + slots[home(request.key+1<<homeShift, len(slots))].kind
	}
	if len(names) > 0 {
		for _, request := range requests {
			touched += uint32(names[max(slots[home(request.key, len(slots))].kind, kindLong)-kindLong])
		}
	}
	s.touched = touched
}

func (r *Resolver) lookUp(number int, requests []entry, lists *[4][]uint32) {
	slots := r.dictionary.shards[number].slots
	for _, request := range requests {
		slot := &slots[home(request.key, len(slots))]
		if slot.key != request.key || slot.kind != request.kind || request.kind >= kindLong {
			slot = r.findOrAdd(number, request)
		}
		lists[request.value&3][request.value&TokenMask>>2] = request.value&^TokenMask | slot.value
	}
}

func (r *Resolver) findOrAdd(number int, request entry) *entry {
	s := &r.dictionary.shards[number]
	var name []byte
	if request.kind >= kindLong {
		name = nameAt(r.names, request.kind-kindLong)
	}
	at := home(request.key, len(s.slots))
	for ; s.slots[at].kind != kindEmpty; at = (at + 1) & (len(s.slots) - 1) {
		slot := &s.slots[at]
		if slot.key == request.key && min(slot.kind, kindLong) == min(request.kind, kindLong) &&
			(name == nil || bytes.Equal(nameAt(s.names, slot.kind-kindLong), name)) {
			return slot
		}
	}
	s.slots[at] = entry{request.key, request.kind, uint32(OwnToken + s.count<<shardBits + number)}
	s.count++
	s.counts[min(request.kind, kindShort)]++
	if name != nil {
		s.slots[at].kind = kindLong + uint32(len(s.names))
		r.dictionary.store(s, name)
	}
	return &s.slots[at]
}

func (d *Dictionary) store(s *shard, name []byte) {
	if needed := len(s.names) + 4 + len(name); needed > cap(s.names) {
		d.arenas.Lock()
		larger := d.nameArena.Take(2 * needed)
		d.arenas.Unlock()
		s.names = append(larger[:0], s.names...)
	}
	s.names = appendName(s.names, name)
}

func (d *Dictionary) grow(s *shard) {
	d.arenas.Lock()
	slots := d.slotArena.Take(max(16, 2*len(s.slots)))
	d.arenas.Unlock()
	for _, slot := range s.slots {
		if slot.kind == kindEmpty {
			continue
		}
		at := home(slot.key, len(slots))
		for slots[at].kind != kindEmpty {
			at = (at + 1) & (len(slots) - 1)
		}
		slots[at] = slot
	}
	s.slots = slots
}
