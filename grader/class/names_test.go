package class_test

import (
	"fmt"
	"strconv"
	"testing"

	"rankgrade/grader/class/export"
)

// Canvas lower-cases the sortable name and keeps its word characters (lib/content_zipper.rb).
// A download that was renamed or unpacked in another code page has others too.
func TestCanvasNames(t *testing.T) {
	download, want := files{}, map[string]string{}
	roster, sheet := "id,name\n", "Last Name,First Name,Username,HW [Total Pts: 100 Score] |6\n"
	for i, c := range []struct{ file, first, last string }{
		{"osampleann", "Ann", "O'Sample"}, {"o'samplebo", "Bo", "O’Sample"}, {"d’samplecy_LATE", "Cy", "D'Sample"},
		{"st.samplej.d.", "J. D.", "St. Sample"}, {"sample-testeve-may", "Eve-May", "Sample-Test"},
		{"samplezoë", "Zoe", "Sample"}, {"samplerene\u0301", "René", "Sample"}, {"samplesøren", "Soren", "Sample"},
		{"sampleßłucja", "Lucja", "SAMPLESS"}, {"samplekaʻi", "Ka'i", "Sample"}, {"samplealjr", "Al", "Sample Jr."},
		{"sample,ed(eddy)", "Ed (Eddy)", "Sample"}, {"样本一", "一", "样本"}, {"desamplefay", "Fay", "de Sample"},
	} {
		download[fmt.Sprintf("%s_%d_%d_main.py", c.file, 100+i, 900+i)] = fmt.Sprintf("score=%d", i)
		roster += fmt.Sprintf("u%d,%s %s\n", i, c.first, c.last)
		sheet += fmt.Sprintf("%s,%s,u%d,\n", c.last, c.first, i)
		want[fmt.Sprintf("u%d", i)] = strconv.Itoa(i)
	}
	config, _ := newConfig(t, download.download(t))
	for _, config.Roster = range []string{"", tempFile(t, "roster.csv", roster)} {
		for _, student := range grade(t, config).Book.Students {
			if len(student.Review) > 0 || student.Final == nil || student.ID != fmt.Sprint(100+*student.Final) {
				t.Errorf("%s (%s): %q %q", student.Name, student.ID, student.Reason, student.Review)
			}
		}
		filled, err := fill(t, config.Dir, export.Request{Platform: "blackboard"}, sheet)
		must(t, err)
		expect(t, column(t, string(filled.Content), ',', "Username", "HW [Total Pts: 100 Score] |6"), want)
	}
}

func TestPunctuatedNamesAreNoSignOfCanvas(t *testing.T) {
	config, _ := newConfig(t, files{"a.sample_1001_2_hw.py": "score=1", "b.sample_1002_2_hw.py": "score=2"}.folder(t))
	grade(t, config)
	expect(t, grades(t, config.Dir, "score"), map[string]string{"a.sample_1001_2_hw": "1", "b.sample_1002_2_hw": "2"})
}
