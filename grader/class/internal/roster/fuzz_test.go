package roster

import (
	"os"
	"path/filepath"
	"testing"
)

// A roster that is read has distinct ids, and no row of it matches another's submission.
func FuzzRead(f *testing.F) {
	f.Add("id,name,submitted\n1,Sample One,2026-03-01 10:00\n01,Sample Two,-\n")
	f.Add("Identifier;Full name\nParticipant 1;Sample One\n")
	f.Fuzz(func(t *testing.T, text string) {
		path := filepath.Join(t.TempDir(), "roster.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		entries, _ := Read(path, nil)
		people := People(entries)
		for i := range people {
			people[i].Group = ""
		}
		for row, link := range Match(people, people, false) {
			if link.Basis != Unmatched && link.Student != row {
				t.Errorf("%+v matched %+v", people[row], people[link.Student])
			}
		}
	})
}
