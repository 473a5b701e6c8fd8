package pageid

import (
	"bytes"
	"encoding/binary"
	"slices"

	"rankgrade/solver/internal/memory"
	"rankgrade/solver/internal/parallel"
	"rankgrade/solver/internal/radix"
)

// contents lists a dictionary. An item's value is its token less OwnToken.
type contents struct {
	tokens                    int
	negative, positive, named []radix.Item
	longNames                 [shardCount][]byte
	longOffset                []uint32 // by value: 1 + the offset in longNames, or 0 for a short name
	shortName                 []uint64 // by value
}

// byKind holds a number for each kind of entry, with all names under kindShort.
type byKind [kindShort + 1]int

func (d *Dictionary) drain(threads int) *contents {
	c := &contents{}
	var starts [shardCount]byKind
	var total byKind
	for i := range d.shards {
		c.tokens, starts[i] = max(c.tokens, d.shards[i].count*shardCount), total
		for kind, count := range d.shards[i].counts {
			total[kind] += count
		}
	}
	c.negative, c.positive = memory.Make[radix.Item](total[kindNegative]), memory.Make[radix.Item](total[kindPositive])
	if c.named = memory.Make[radix.Item](total[kindShort]); len(c.named) > 0 {
		c.longOffset, c.shortName = memory.Make[uint32](c.tokens), memory.Make[uint64](c.tokens)
	}
	parallel.For(threads, shardCount, func(_, i int) {
		s, next := &d.shards[i], starts[i]
		for _, slot := range s.slots {
			if kind := min(slot.kind, kindShort); kind != kindEmpty {
				slot.key = d.unscramble(slot.key)
				c.put(next[kind], slot, s.names)
				next[kind]++
			}
		}
		c.longNames[i], s.names, s.slots = s.names, nil, nil
	})
	d.slotArena, d.nameArena = memory.Arena[entry]{}, memory.Arena[byte]{}
	return c
}

// put stores an entry in the list for its kind.
func (c *contents) put(at int, slot entry, names []byte) {
	value := slot.value - OwnToken
	switch slot.kind {
	case kindNegative:
		c.negative[at] = radix.Item{Key: ^slot.key, Value: value}
	case kindPositive:
		c.positive[at] = radix.Item{Key: slot.key, Value: value}
	case kindShort:
		c.shortName[value] = slot.key
		c.named[at] = radix.Item{Key: slot.key, Value: value}
	default:
		c.longOffset[value] = 1 + slot.kind - kindLong
		c.named[at] = radix.Item{Key: leadingBytes(nameAt(names, slot.kind-kindLong)), Value: value}
	}
}

func (c *contents) appendName(text []byte, value uint32) []byte {
	if c.longOffset[value] == 0 {
		return bytes.TrimRight(binary.BigEndian.AppendUint64(text, c.shortName[value]), "\x00")
	}
	return append(text, c.longName(value)...)
}

func (c *contents) longName(value uint32) []byte {
	if c.longOffset[value] == 0 {
		return nil
	}
	return nameAt(c.longNames[value%shardCount], c.longOffset[value]-1)
}

// sortNames orders names that agree in their first depth bytes, given the next
// eight as keys.
func (c *contents) sortNames(items []radix.Item, depth, threads int) {
	if depth > 0 && len(items) < 32 || depth > 256 {
		slices.SortFunc(items, func(a, b radix.Item) int { return bytes.Compare(c.longName(a.Value), c.longName(b.Value)) })
		return
	}
	radix.Sort(items, threads)
	var ties [][]radix.Item
	for from, to := 0, 0; from < len(items); from = to {
		for to < len(items) && items[to].Key == items[from].Key {
			to++
		}
		if to-from > 1 {
			ties = append(ties, items[from:to])
		}
	}
	parallel.For(threads, len(ties), func(_, tie int) {
		for i, item := range ties[tie] {
			name := c.longName(item.Value)
			ties[tie][i].Key = leadingBytes(name[min(depth+8, len(name)):])
		}
		c.sortNames(ties[tie], depth+8, max(1, threads/len(ties)))
	})
}
