package pageid

import (
	"math/bits"
	"slices"

	"rankgrade/solver/internal/memory"
	"rankgrade/solver/internal/radix"
)

// TokenMask selects a token from a word whose top bit is the caller's.
const TokenMask = 1<<31 - 1

// Set holds ids that are their own tokens, a bit each.
type Set []uint64

// Add includes those of the tokens that are ids.
func (s *Set) Add(tokens []uint32) {
	words := *s
	for _, token := range tokens {
		word := int(token & TokenMask / 64)
		if word >= len(words) {
			if token&TokenMask >= OwnToken {
				continue
			}
			words = append(words, make([]uint64, word+1-len(words))...)
		}
		// Most are there already, and a store would make the next load wait.
		if bit := uint64(1) << (token % 64); words[word]&bit == 0 {
			words[word] |= bit
		}
	}
	*s = words
}

// Merge includes another set.
func (s *Set) Merge(other Set) {
	*s = append(*s, make([]uint64, max(0, len(other)-len(*s)))...)
	for i, word := range other {
		(*s)[i] |= word
	}
}

// Numbering maps tokens to page numbers.
type Numbering struct {
	Names *Names

	own    Set
	before []uint32 // the page number of each word's first id
	pageOf []uint32 // by token, from OwnToken up
	places []uint32 // by page number, if set
}

// Number orders the ids in own and in the dictionary, which it empties.
func (d *Dictionary) Number(own Set, threads int) (*Numbering, error) {
	n := &Numbering{Names: &Names{}, own: own, before: make([]uint32, len(own))}
	found := d.drain(threads)
	n.pageOf = memory.Make[uint32](found.tokens)
	ownCount := 0
	for i, word := range own {
		n.before[i] = uint32(len(found.negative) + ownCount)
		ownCount += bits.OnesCount64(word)
	}
	names := n.Names
	names.negatives = len(found.negative)
	names.integers = len(found.negative) + ownCount + len(found.positive)
	if names.integers+len(found.named) > MaxPages {
		return nil, ErrTooManyPages
	}
	if first, last := own.span(); names.integers == ownCount && last-first+1 == ownCount {
		names.first = uint64(first)
	} else {
		n.numberIntegers(found, threads)
	}
	n.numberNames(found, threads)
	return n, nil
}

// span returns the least and the greatest member.
func (s Set) span() (first, last int) {
	word := slices.IndexFunc(s, func(word uint64) bool { return word != 0 })
	if word < 0 {
		return 0, -1
	}
	return 64*word + bits.TrailingZeros64(s[word]), 64*len(s) - 1 - bits.LeadingZeros64(s[len(s)-1])
}

func (n *Numbering) numberIntegers(found *contents, threads int) {
	radix.Sort(found.negative, threads)
	radix.Sort(found.positive, threads)
	magnitudes := memory.Make[uint64](n.Names.integers)[:0]
	for _, item := range found.negative {
		n.pageOf[item.Value] = uint32(len(magnitudes))
		magnitudes = append(magnitudes, ^item.Key)
	}
	for i, word := range n.own {
		for ; word != 0; word &= word - 1 {
			magnitudes = append(magnitudes, uint64(64*i+bits.TrailingZeros64(word)))
		}
	}
	for _, item := range found.positive {
		n.pageOf[item.Value] = uint32(len(magnitudes))
		magnitudes = append(magnitudes, item.Key)
	}
	n.Names.magnitudes = magnitudes
}

func (n *Numbering) numberNames(found *contents, threads int) {
	found.sortNames(found.named, 0, threads)
	names := n.Names
	names.starts = memory.Make[int](len(found.named) + 1)
	size := 8 * len(found.named)
	for _, store := range found.longNames {
		size += len(store)
	}
	names.text = memory.Make[byte](size)[:0]
	for i, item := range found.named {
		n.pageOf[item.Value] = uint32(names.integers + i)
		names.text = found.appendName(names.text, item.Value)
		names.starts[i+1] = len(names.text)
	}
}

// Rearrange makes Apply give each page's place instead of its number.
func (n *Numbering) Rearrange(places []uint32) {
	n.places = places
	for token, page := range n.pageOf {
		n.pageOf[token] = places[page]
	}
}

// Apply replaces tokens by page numbers, and keeps each word's top bit.
func (n *Numbering) Apply(tokens []uint32) {
	if n.Names.magnitudes == nil && len(n.pageOf) == 0 && n.places == nil {
		if first := uint32(n.Names.first); first != 0 {
			for i := range tokens {
				tokens[i] -= first
			}
		}
		return
	}
	own, before, pageOf := n.own, n.before, n.pageOf
	for i, word := range tokens {
		if token := word & TokenMask; token >= OwnToken {
			tokens[i] = word&^TokenMask | pageOf[token-OwnToken]
		} else {
			lesser := own[token/64] & (1<<(token%64) - 1)
			page := before[token/64] + uint32(bits.OnesCount64(lesser))
			if n.places != nil {
				page = n.places[page]
			}
			tokens[i] = word&^TokenMask | page
		}
	}
}
