// Package pageid turns the ids in a file into page numbers and back.
//
// While a file is read, every id is stood in for by a 31-bit token. A small
// integer is its own token; any other id gets one from a Dictionary. Afterwards
// a Numbering replaces tokens by page numbers, in an order that depends only on
// the ids: integers by value, then other names by their bytes.
package pageid

import (
	"encoding/binary"
	"math/bits"
)

// OwnToken is the bound below which a non-negative integer is its own token.
const OwnToken = 1 << 26

// ID is an integer from -(2^64-1) to 2^64-1, or else a name. It has four words
// or fewer so that the compiler keeps it in registers.
type ID struct {
	Magnitude uint64
	Negative  bool
	Name      string // empty for an integer
}

// Parse reads a non-empty id. Only an integer's plain spelling is an integer,
// so "007", "+7" and "7" are three pages.
func Parse(text string) ID {
	if text[0]-'0' > 9 && text[0] != '-' || len(text) > len("-18446744073709551615") {
		return ID{Name: text}
	}
	var window Window
	copy(window[:], text)
	if id, length := Scan(&window); length == len(text) {
		return id
	}
	return ID{Name: text}
}

// Window is enough text to hold any integer and what follows it.
type Window [32]byte

// Scan reads the plainly spelled integer that text starts with. The length is 0
// if there is none, or if it is out of range.
func Scan(text *Window) (id ID, length int) {
	// Signs and lengths vary at random, so they are dealt with by arithmetic.
	const zeros = 0x3030303030303030
	var sign, whole uint
	if text[0] == '-' {
		sign = 1
	}
	var value uint64
	word := binary.LittleEndian.Uint64(text[sign:]) ^ zeros
	left := leadingDigits(word)
	if left == 0 || byte(word) == 0 && left+sign > 1 {
		return ID{}, 0
	}
	for left == 8 {
		if whole == 16 {
			return ID{}, 0
		}
		value, whole = value*1e8+Digits(word), whole+8
		word = binary.LittleEndian.Uint64(text[sign+whole:]) ^ zeros
		left = leadingDigits(word)
	}
	overflow, value := bits.Mul64(value, powersOfTen[left&7])
	value, carry := bits.Add64(value, Digits(word<<8<<((56-8*left)&63)), 0)
	if overflow|carry != 0 {
		return ID{}, 0
	}
	return ID{Magnitude: value, Negative: sign == 1}, int(sign + whole + left)
}

var powersOfTen = [8]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7}

// leadingDigits counts the low bytes of a word that are below 10.
func leadingDigits(word uint64) uint { return uint(bits.TrailingZeros64(NonDigits(word))) / 8 }

// NonDigits sets the top bit of each byte that is 10 or more. After a byte that
// has that bit already, it may also set the next one's.
func NonDigits(word uint64) uint64 { return ((word + 0x7676767676767676) | word) & 0x8080808080808080 }

// Digits returns the number whose decimal digits are the bytes of a word, lowest
// byte first. Each multiplication joins neighbours: into pairs, fours and eight.
func Digits(eight uint64) uint64 {
	pairs := eight * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	fours := pairs * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return fours * (10000<<32 + 1) >> 32
}

// IsOwnToken reports whether the id needs no Dictionary.
func (id ID) IsOwnToken() bool {
	return id.Magnitude < OwnToken && !id.Negative && id.Name == ""
}

// appendName stores a name so that nameAt can find its end.
func appendName[T string | []byte](store []byte, name T) []byte {
	return append(binary.LittleEndian.AppendUint32(store, uint32(len(name))), name...)
}

func nameAt(store []byte, offset uint32) []byte {
	return store[offset+4:][:binary.LittleEndian.Uint32(store[offset:])]
}
