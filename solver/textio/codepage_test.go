package textio

import (
	"strings"
	"testing"
)

func TestOneNameShowsItsCodePage(t *testing.T) {
	// The bytes are what the Python codec named above them gives.
	for _, c := range []struct{ want, raw string }{
		// cp1252
		{"José", "Jos\xe9"},
		{"Søren Ærø", "S\xf8ren \xc6r\xf8"},
		{"Ñuño", "\xd1u\xf1o"},
		{"Guðrún Þórsdóttir", "Gu\xf0r\xfan \xde\xf3rsd\xf3ttir"},
		{"Novotný", "Novotn\xfd"},
		{"Åse Öberg", "\xc5se \xd6berg"},
		{"O’Sample", "O\x92Sample"},
		{"Conceição", "Concei\xe7\xe3o"},
		{"MÜLLER", "M\xdcLLER"},
		{"Sample – 20 °C", "Sample \x96 20 \xb0C"},
		{"Hélène Lætitia", "H\xe9l\xe8ne L\xe6titia"},
		{"Jääskeläinen", "J\xe4\xe4skel\xe4inen"},
		{"Sigurður", "Sigur\xf0ur"},
		// cp1250
		{"Michał", "Micha\xb3"},
		{"Łukasz Wójcik", "\xa3ukasz W\xf3jcik"},
		{"Dvořák", "Dvo\xf8\xe1k"},
		{"Dąbrowski", "D\xb9browski"},
		{"Šťastný", "\x8a\x9dastn\xfd"},
		{"Petrović Jurić", "Petrovi\xe6 Juri\xe6"},
		{"Wiśniewska", "Wi\x9cniewska"},
		// cp1254
		{"Yılmaz Doğan", "Y\xfdlmaz Do\xf0an"},
		{"Işık Öğüt", "I\xfe\xfdk \xd6\xf0\xfct"},
		{"Şahin Çağrı", "\xdeahin \xc7a\xf0r\xfd"},
		// mac_roman
		{"José", "Jos\x8e"},
		{"Müller", "M\x9fller"},
		{"Sánchez", "S\x87nchez"},
		{"López Muñoz", "L\x97pez Mu\x96oz"},
		// cp850
		{"José", "Jos\x82"},
		{"Müller", "M\x81ller"},
		{"Jürgen Köhler", "J\x81rgen K\x94hler"},
		// cp1251
		{"Иван", "\xc8\xe2\xe0\xed"},
		{"Анна Ли", "\xc0\xed\xed\xe0 \xcb\xe8"},
		// gbk
		{"张三", "\xd5\xc5\xc8\xfd"},
		{"李明", "\xc0\xee\xc3\xf7"},
		{"李明 陈红", "\xc0\xee\xc3\xf7 \xb3\xc2\xba\xec"},
		// big5
		{"陳明", "\xb3\xaf\xa9\xfa"},
		{"林小美", "\xaaL\xa4p\xac\xfc"},
		// euc_kr
		{"김민", "\xb1\xe8\xb9\xce"},
		{"이서준", "\xc0\xcc\xbc\xad\xc1\xd8"},
		// shift_jis
		{"田中", "\x93c\x92\x86"},
		{"佐藤 花子", "\x8d\xb2\x93\xa1 \x89\xd4\x8eq"},
	} {
		raw := "id,name\n1," + c.raw + "\n"
		table := mustTable(t, raw)
		if got := table.Rows[0].Cell(1); got != c.want || written(t, table) != raw {
			t.Errorf("%s was read as %s (%v)", c.want, got, table.encoding)
		}
	}
}

func TestAGuessedCodePageIsNamed(t *testing.T) {
	const want = `sample.txt:3: the file is not UTF-8 and was read as Windows 1252, which gives "Zoë Sample"`
	if got := mustTable(t, "id,name\n1,Sample\n2,Zo\xeb Sample\n").Assumption(); !strings.Contains(got, want) {
		t.Errorf("got %q", got)
	}
	for _, raw := range []string{"id\n1\n", "id\nZoë\n", utf16Bytes("\ufeffid\nZoë\n", false)} {
		if got := mustTable(t, raw).Assumption(); got != "" {
			t.Errorf("%q: got %q", raw, got)
		}
	}
}
