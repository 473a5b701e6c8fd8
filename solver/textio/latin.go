package textio

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// What a reading costs. Windows-1252 is by far the commonest code page, so it
// takes one odd word or two rare ones to prefer another.
const (
	rareWord  = 2
	otherPage = 3
	oddWord   = 4
)

// alphabets holds each language's letters beyond ASCII. A class has names from
// many languages, but each word keeps to one.
var alphabets = []string{
	"àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áâãàçéêíóôõúü", "àèéìíòóùúïüç", "åæøéü", "åäöé", "äöõüšž", "áéíóúýþæöð",
	"áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ", "çğıöşüâî",
}

// guessLatin returns the code page in which the sample's words look most like
// words, and whether some look odd even so.
func guessLatin(sample []byte) (best encoding.Encoding, odd bool) {
	words, used := highWords(sample)
	least := math.MaxInt
	for i, page := range []*charmap.Charmap{charmap.Windows1252, charmap.Windows1250, charmap.Macintosh, charmap.Windows1254, charmap.CodePage850} {
		if slices.ContainsFunc(used, func(b byte) bool { return page.DecodeByte(b) == utf8.RuneError }) {
			continue
		}
		total, worst := min(i, 1)*otherPage, 0
		for _, raw := range words {
			word := make([]rune, len(raw))
			for at, b := range raw {
				word[at] = page.DecodeByte(b)
			}
			cost := wordCost(word)
			total, worst = total+cost, max(worst, cost)
		}
		if total < least {
			best, least, odd = page, total, worst == oddWord
		}
	}
	return best, odd
}

// highWords returns the first words that hold a byte beyond ASCII, and all such bytes.
func highWords(sample []byte) (words [][]byte, used []byte) {
	const mostWords, longestWord = 1000, 100
	start, high := 0, false
	for i := 0; i <= len(sample); i++ {
		switch {
		case i < len(sample) && sample[i] >= utf8.RuneSelf:
			if high = true; bytes.IndexByte(used, sample[i]) < 0 {
				used = append(used, sample[i])
			}
		case i == len(sample) || !unicode.IsLetter(rune(sample[i])):
			if high && len(words) < mostWords {
				words = append(words, sample[start:min(i, start+longestWord)])
			}
			start, high = i+1, false
		}
	}
	return words, used
}

func wordCost(word []rune) (cost int) {
	var accents []rune
	isLetter := func(at int) bool { return at >= 0 && at < len(word) && unicode.IsLetter(word[at]) }
	for i, r := range word {
		switch afterVowel := i > 0 && strings.ContainsRune("aeiouyąęó", unicode.ToLower(word[i-1])); {
		case r < utf8.RuneSelf:
		case !unicode.IsLetter(r) || strings.ContainsRune("µºª", r):
			cost = max(cost, symbolCost(r, isLetter(i-1), isLetter(i+1)))
		case unicode.IsUpper(r) && isLetter(i-1) && (unicode.IsLower(word[i-1]) || isLetter(i+1) && unicode.IsLower(word[i+1])):
			return oddWord
		case r == 'œ' && afterVowel, r == 'ź' && i > 0 && !afterVowel && word[i-1] != 'd':
			return oddWord // Polish ś in Windows-1252, and the Mac's ü in Windows-1250
		default:
			accents = append(accents, unicode.ToLower(r))
		}
	}
	oneLanguage := slices.ContainsFunc(alphabets, func(letters string) bool { return strings.Trim(string(accents), letters+"i") == "" })
	if !oneLanguage || len(accents) >= 3 && len(accents) == len(word) {
		return oddWord
	}
	// This is how Turkish ğ, ş and ı, and Croatian -ić, look in Windows-1252.
	if text := strings.ToLower(string(word)); strings.ContainsAny(strings.TrimSuffix(text, "ý"), "ðþý") || strings.HasSuffix(text, "iæ") {
		return max(cost, rareWord)
	}
	return cost
}

func symbolCost(r rune, afterLetter, beforeLetter bool) int {
	switch {
	case strings.ContainsRune("’´·\u00a0", r):
		return 0
	case strings.ContainsRune("–—…‘\u00ad", r) && afterLetter && beforeLetter:
		return rareWord
	case strings.ContainsRune("–—…‘“„«¿¡°µ•", r) && !afterLetter, strings.ContainsRune("–—…“”»²°ºª®™", r) && !beforeLetter,
		strings.ContainsRune("€£¥¢§±×÷¼½¾©", r) && !afterLetter && !beforeLetter:
		return 0
	}
	return oddWord
}
