package suites

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rankgrade/grader/answer"
	"rankgrade/reference"
	"rankgrade/solver"
	"rankgrade/solver/textio"
	"rankgrade/suites/course"
	"rankgrade/suites/internal/graphs"
	"rankgrade/suites/internal/rubric"
)

// ownGraph is a graph file that a course file names.
type ownGraph struct {
	key, path, index string
	stream           io.Reader // read in place of the file at path, if set
	format           solver.Format
	header           solver.Header
	job              reference.Job
	problem          *reference.Problem
}

const (
	// maxCaseLinks keeps a case within what the plain variants solve in seconds.
	maxCaseLinks = 20_000_000
	maxIndexSize = 256 << 20
)

// ownCase returns the check of a course file's case.
func (s *Suite) ownCase(key string, given course.Case) (rubric.Check, error) {
	a := s.assignment
	check := rubric.Check{ID: given.ID, Name: cmp.Or(given.Name, given.ID), Points: given.Points, Hidden: given.Hidden, Own: true}
	job, err := s.jobOf(key, given)
	if err != nil {
		return check, err
	}
	var bytes int64
	if given.Pages != nil {
		check.Draw, bytes = generated(*given.Pages, job), int64(*given.Pages)*25
		check = a.Settle(check)
	} else {
		graph := &ownGraph{key: key, format: solver.Format(cmp.Or(given.Format, "auto")), job: job}
		if err := s.locate(graph, given); err != nil {
			return check, err
		}
		s.graphs = append(s.graphs, graph)
		check.Fixed, check.Draw = true, func(*rand.Rand) *reference.Problem { return graph.problem }
		if info, err := os.Stat(graph.path); err == nil {
			bytes = info.Size()
		}
	}
	switch {
	case given.Seconds != nil:
		check.Time = seconds(*given.Seconds)
	case s.course.Limits.Seconds == nil && bytes > mebibyte:
		// A suite's own limit was sized for its own graphs.
		check.Time = a.Limits.Wall * time.Duration(1+bytes/mebibyte)
	}
	return check, nil
}

func generated(pages int, job reference.Job) rubric.Draw {
	draw := on(graphs.Web{Pages: pages, Skew: 4}, job)
	if job.Weighted {
		draw = then(draw, weighWithoutDraws)
	}
	return indexed(draw, max(1, pages/2), job.Query...)
}

func (s *Suite) locate(graph *ownGraph, given course.Case) (err error) {
	if graph.path, err = s.nameFile(graph.key+".graph", given.Graph); err != nil || graph.job.Query == nil {
		return err
	}
	if given.Index == "" {
		return s.course.Errorf(graph.key, `a HITS case needs index = "FILE" beside its graph`)
	}
	graph.index, err = s.nameFile(graph.key+".index", given.Index)
	return err
}

func (s *Suite) jobOf(key string, given course.Case) (reference.Job, error) {
	valid, job := s.assignment.Interface.Parameters, s.assignment.Interface.Job
	for _, parameter := range []struct {
		name  string
		given bool
		apply func()
	}{
		{"damping", given.Damping != nil, func() { job.Damping = *given.Damping }},
		{"iterations", given.Iterations != nil, func() {
			if job.Rounds = *given.Iterations; job.Threshold == 0 {
				job.Stop = reference.AfterRounds
			}
		}},
		{"epsilon", given.Epsilon != nil, func() { job.Threshold = *given.Epsilon }},
		{"relative", given.Relative != nil, func() { job.Stop, job.Threshold, job.Rounds = reference.RelativeChange, *given.Relative, 0 }},
		{"weighted", given.Weighted != nil, func() { job.Weighted = *given.Weighted }},
		{"scale", given.Scale != nil, func() { job.Scale = *given.Scale }},
		{"index", given.Index != "", func() {}},
		{"query", given.Query != "", func() { job.Query = append([]string{}, strings.Fields(given.Query)...) }},
		{"seeds", given.Seeds != nil, func() { job.Seeds = *given.Seeds }},
	} {
		if !parameter.given {
			continue
		}
		if !slices.Contains(valid, parameter.name) {
			return job, s.course.Errorf(key+"."+parameter.name, "a program for %s is not told this; remove it (a case may set: %s)",
				s.Name(), cmp.Or(strings.Join(valid, ", "), "nothing"))
		}
		parameter.apply()
	}
	if job.Query != nil && len(job.Query) == 0 {
		return job, s.course.Errorf(key, `a HITS case needs query = "WORDS"`)
	}
	return job, nil
}

func (s *Suite) readsGraph(path string) bool {
	return slices.ContainsFunc(s.graphs, func(g *ownGraph) bool { return g.path == path })
}

// readGraphs loads the course's own graphs, which its checks then draw.
func (s *Suite) readGraphs(ctx context.Context) error {
	for _, graph := range s.graphs {
		if graph.problem != nil {
			continue
		}
		if graph.format == solver.Auto && s.Base() == "neu-ir" && !slices.Contains([]string{".net", ".csv", ".mtx"}, filepath.Ext(graph.path)) {
			graph.format = solver.InLinks
		}
		if err := graph.read(ctx, s.assignment.Interface); err != nil {
			return s.course.Errorf(graph.key+".graph", "%w", err)
		}
	}
	return nil
}

func (g *ownGraph) read(ctx context.Context, through rubric.Interface) error {
	graph, err := solver.Read(ctx, g.path, solver.ReadOptions{Stream: g.stream, Format: g.format, Header: g.header, LinkRules: solver.LinkRules{Weighted: g.job.Weighted}})
	if err != nil {
		return fmt.Errorf("%w (in a course file, a case's format key stands for --format)", err)
	}
	if graph.LinkCount() == 0 || graph.LinkCount() > maxCaseLinks {
		return fmt.Errorf("it has %d links, and a case needs from 1 to %d; `rankgrade bench` takes larger graphs", graph.LinkCount(), maxCaseLinks)
	}
	ids := make([]string, graph.Pages())
	for page := range ids {
		if ids[page] = graph.Name(page); strings.ContainsAny(ids[page], through.NotInIDs+"\n") {
			return fmt.Errorf("the id %q cannot be written in this suite's input; rename the page", ids[page])
		}
	}
	p := &reference.Problem{Pages: answer.NewPages(ids), Plain: true, Jobs: []reference.Job{g.job}}
	if !through.TextIDs && !p.Pages.Numeric() {
		return fmt.Errorf("it has ids such as %q, and this suite's are integers", ids[len(ids)-1])
	}
	for link := range graph.Links() {
		p.Links = append(p.Links, reference.Link{From: int32(link.From), To: int32(link.To), Weight: link.Weight})
	}
	if g.job.Weighted {
		nameLonePages(p)
	} else if !through.LonePages {
		p = p.WithoutLonePages()
	}
	if g.index != "" {
		err = readPostings(g.index, p)
	}
	g.problem = p
	return err
}

// nameLonePages keeps the pages whose only rows were draws, by giving each a row of no weight.
func nameLonePages(p *reference.Problem) {
	linked := p.WithoutLonePages().Pages
	for page, id := range p.Pages.IDs {
		if _, found := linked.Find(id); !found {
			p.Plain = false
			p.Links = append(p.Links, reference.Link{From: int32(page), To: p.Links[0].From})
		}
	}
}

// readPostings keeps the words' letter case, which the programs have to deal with.
func readPostings(path string, p *reference.Problem) error {
	text, err := textio.ReadFile(path, maxIndexSize)
	if err != nil {
		return err
	}
	for i, line := range strings.Split(string(text), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		if len(fields) != 2 {
			return fmt.Errorf("%s:%d: expected a word and a page's id", path, i+1)
		}
		// The handout does not say what becomes of a page that the graph lacks, so none is asked about.
		if page, known := p.Pages.Find(fields[1]); known {
			p.Index = append(p.Index, reference.Posting{Word: fields[0], Page: int32(page)})
		}
	}
	if len(p.Index) == 0 {
		return fmt.Errorf("%s names no page of the graph", path)
	}
	return nil
}
