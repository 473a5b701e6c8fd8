// Package parse reads graph files.
//
// The start of a file decides its format and layout. The rest is cut into chunks
// of whole lines, which are read in parallel and held to that layout. Whatever
// had to be assumed becomes a note, and what has two readings is refused with
// the flag that settles it.
package parse

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"rankgrade/solver/internal/links"
	"rankgrade/solver/internal/pageid"
)

// The formats.
const (
	Auto         = "auto"
	Edges        = "edges"
	CSV          = "csv"
	InLinks      = "inlinks"
	OutLinks     = "outlinks"
	Pajek        = "pajek"
	MatrixMarket = "mtx"
)

// The choices for a table's first row.
const (
	DetectHeader = iota
	WithHeader
	NoHeader
)

// ErrEmpty reports a file without pages.
var ErrEmpty = errors.New("the graph is empty: the file names no page")

// Options say how to read a file.
type Options struct {
	Format               string
	Header               int
	Weighted, Undirected bool
	Stream               io.Reader
	Threads              int
	Progress             func(done, total int64)
}

// File is what was read.
type File struct {
	// Name is the file's, for messages.
	Name  string
	Links *links.Collector

	notes []string
}

// Read reads a graph from a path, or from standard input if that is "-".
func Read(ctx context.Context, path string, o Options) (*File, error) {
	if !slices.Contains([]string{"", Auto, Edges, CSV, InLinks, OutLinks, Pajek, MatrixMarket}, o.Format) {
		return nil, fmt.Errorf("there is no format %.40q: choose auto, edges, csv, inlinks, outlinks, pajek or mtx", o.Format)
	}
	var file *File
	err := withSource(path, o.Stream, func(s source) (err error) {
		file, err = readGraph(ctx, s, displayName(path), o)
		return err
	})
	return file, err
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// reader is one pass over a file.
type reader struct {
	Options
	File
	ctx    context.Context
	source source
	// head is the start of the file, less the lines already dealt with.
	head     string
	headLine int // the number of its first line
	whole    bool
}

func newReader(ctx context.Context, s source, name string, o Options) (*reader, error) {
	r := &reader{Options: o, File: File{Name: name}, ctx: ctx, source: s, headLine: 1}
	var head, buffer []byte
	for !r.whole && (len(head) < chunkSize/2 || !hasContent(view(head))) {
		if len(head) > maxLine {
			return nil, r.errorAt(1, fmt.Errorf("the first %d MB hold nothing but comments", maxLine>>20))
		}
		_, text, err := s.next(&buffer)
		if r.whole = errors.Is(err, io.EOF); err != nil && !r.whole {
			return nil, r.locate(1+strings.Count(view(head)+view(text), "\n"), err)
		}
		head = append(head, text...)
	}
	r.head = view(head)
	if s.raw() && strings.Count(r.head, "\r") != strings.Count(r.head, "\r\n") {
		return nil, errNeedsDecoding
	}
	return r, nil
}

func hasContent(text string) bool {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' && line[0] != '%' {
			return true
		}
	}
	return false
}

func readGraph(ctx context.Context, s source, name string, o Options) (*File, error) {
	r, err := newReader(ctx, s, name, o)
	if err != nil {
		return nil, err
	}
	r.Links = links.NewCollector(o.Weighted)
	if o.Undirected {
		r.Links.Mirror()
	}
	marked := markedFormat(r.head)
	if r.Format == "" || r.Format == Auto {
		r.Format = marked
	}
	switch {
	case marked != Auto && marked != r.Format:
		err = fmt.Errorf("%s is marked as a %s file, not %s: leave out --format", name, marked, r.Format)
	case r.Format == Pajek:
		err = r.readPajek()
	case r.Format == MatrixMarket:
		err = r.readMatrixMarket()
	default:
		err = r.readTable()
	}
	if err != nil {
		return nil, err
	}
	file := r.File
	return &file, nil
}

// markedFormat recognises the formats that announce themselves.
func markedFormat(head string) string {
	others := 0
	for line := range strings.Lines(head) {
		line, _ = clean(line, false) // the reader will report a bad line
		word, _ := cutWord(strings.TrimLeft(line, " \t\""))
		switch word = strings.ToLower(word); {
		case strings.HasPrefix(word, "%%matrixmarket"), word == "%matrixmarket":
			return MatrixMarket
		case slices.Contains([]string{"*vertices", "*network", "*arcs", "*edges"}, strings.TrimRight(word, `",;`)):
			return Pajek
		case word != "" && word[0] != '#' && word[0] != '%':
			if others++; others > 50 {
				return Auto
			}
		}
	}
	return Auto
}

// skipTo drops the head's lines before the given one.
func (r *reader) skipTo(line int) {
	for ; r.headLine < line && r.head != ""; r.headLine++ {
		_, r.head, _ = strings.Cut(r.head, "\n")
	}
}

func (r *reader) errorAt(line int, err error) error {
	return fmt.Errorf("%s:%d: %w", r.Name, line, err)
}

// locate adds the line to an error from the source, unless it names the file.
func (r *reader) locate(line int, err error) error {
	if errors.Is(err, errLongLine) {
		return r.errorAt(line, err)
	}
	return err
}

func (f *File) notef(format string, args ...any) {
	f.notes = append(f.notes, f.Name+": "+fmt.Sprintf(format, args...))
}

// Notes returns what was assumed, and what is odd about the pages' names.
func (f *File) Notes(names *pageid.Names) []string {
	integers := names.Integers()
	if others := names.Len() - integers; others > 0 && others <= integers {
		f.notef("most ids are plain integers, but %d of them, such as %.40q, are not: each is a page of its own",
			others, names.Append(nil, integers))
		return f.notes
	}
	// A spreadsheet may have saved one column as 12 and the other as 12.0.
	for page := integers; integers > 0 && page < min(names.Len(), integers+1000); page++ {
		if name := string(names.Append(nil, page)); isNumber(name) && strings.Contains(name, ".") {
			f.notef("some ids are plain integers and some, such as %.40q, are not: ids are compared as they are spelled", name)
			break
		}
	}
	return f.notes
}
