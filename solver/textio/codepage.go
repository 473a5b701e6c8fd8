package textio

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// guessCodePage returns the legacy encoding of a sample, or nil for UTF-8.
// Every candidate agrees on ASCII, so a wrong guess can garble a name but never
// a number or a delimiter.
func guessCodePage(sample []byte) encoding.Encoding {
	if valid, invalid := countUTF8(sample); invalid == 0 || valid > invalid {
		return nil
	}
	// Accents stand alone among ASCII letters; other scripts make whole words.
	accented, foreign := 0, 0
	for start := 0; start < len(sample); start++ {
		end, high := start, 0
		for ; end < len(sample) && sample[end] >= '@'; end++ {
			high += int(sample[end] >> 7)
		}
		switch length := end - start; {
		case length >= 3 && sample[start] >= utf8.RuneSelf && 2*high >= length:
			foreign += high
		case high > 0:
			accented += high
		}
		start = end
	}
	latin, odd := guessLatin(sample)
	if foreign > accented && odd {
		if page := guessOtherScript(sample); page != nil {
			return page
		}
	}
	return latin
}

// guessOtherScript goes by the byte ranges of each code page's everyday
// characters, narrowest first. A few names fit several, so common surnames decide.
func guessOtherScript(sample []byte) encoding.Encoding {
	high, lower, letters := 0, 0, 0
	for _, b := range sample {
		high += int(b >> 7)
		if b >= 0xc0 {
			letters++
		}
		if b >= 0xe0 {
			lower++
		}
	}
	if 20*letters >= 19*high && 3*lower >= 2*high {
		return charmap.Windows1251
	}
	var best encoding.Encoding
	mostSurnames := -1
	for _, page := range []struct {
		encoding.Encoding
		firstLead, lastLead, firstTrail byte
		surnames                        string
	}{
		{korean.EUCKR, 0xb0, 0xc8, 0xa1, "김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남"},
		{simplifiedchinese.GBK, 0xb0, 0xf7, 0xa1, "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高罗郑梁谢宋唐许韩冯邓曹"},
		{traditionalchinese.Big5, 0xa1, 0xf9, 0x40, "陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅高"},
		{japanese.ShiftJIS, 0x81, 0x9f, 0x40, "佐鈴高田伊渡山中小加吉松井木林斎清森池橋阿石前藤後近村"},
	} {
		everyday, all := 0, 0
		for i := 0; i+1 < len(sample); i++ {
			if sample[i] < utf8.RuneSelf {
				continue
			}
			all++
			if page.firstLead <= sample[i] && sample[i] <= page.lastLead && sample[i+1] >= page.firstTrail {
				everyday++
			}
			i++
		}
		if 10*everyday < 9*all {
			continue
		}
		if text, ok := decodeCleanly(page.Encoding, sample); ok {
			if n := countOpenings(text, page.surnames); n > mostSurnames {
				best, mostSurnames = page.Encoding, n
			}
		}
	}
	return best
}

// countOpenings counts the words that start with one of the characters, if a
// third of them do. Fewer could be chance.
func countOpenings(text, characters string) (n int) {
	words := strings.FieldsFunc(text, func(r rune) bool { return r < utf8.RuneSelf })
	for _, word := range words {
		if first, _ := utf8.DecodeRuneInString(word); strings.ContainsRune(characters, first) {
			n++
		}
	}
	if 3*n < len(words) {
		return 0
	}
	return n
}

func decodeCleanly(page encoding.Encoding, sample []byte) (string, bool) {
	text, err := page.NewDecoder().String(string(sample))
	// The sample may end inside a character.
	return text, err == nil && !strings.ContainsRune(strings.TrimSuffix(text, "\ufffd"), utf8.RuneError)
}
