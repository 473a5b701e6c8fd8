package solver

import (
	"context"
	"fmt"
	"io"

	"rankgrade/solver/internal/parallel"
	"rankgrade/solver/internal/parse"
)

// Format names a kind of graph file.
type Format string

// The formats that Read knows. docs/solver.md describes them.
const (
	Auto         Format = parse.Auto
	Edges        Format = parse.Edges
	CSV          Format = parse.CSV
	InLinks      Format = parse.InLinks
	OutLinks     Format = parse.OutLinks
	Pajek        Format = parse.Pajek
	MatrixMarket Format = parse.MatrixMarket
)

// Header says whether a table's first row holds the names of its columns.
type Header int

// The choices of Header.
const (
	DetectHeader Header = parse.DetectHeader
	WithHeader   Header = parse.WithHeader
	NoHeader     Header = parse.NoHeader
)

// ReadOptions say how to read a graph. The zero value works out the format and
// takes the links as they are.
type ReadOptions struct {
	LinkRules
	Format Format
	Header Header
	// Stream, if set, is read in place of the file, whose path then only names it.
	Stream io.Reader
	// Threads is the most threads to use; 0 is one per processor.
	Threads int
	// Progress, if set, is told how many bytes have been read, out of a total
	// that is 0 when unknown. Calls never overlap.
	Progress func(done, total int64)
}

// Read loads a graph from a file, or from standard input if path is "-". It
// refuses a file that names no page or that it cannot read with confidence, and
// the error gives the line and the cure.
func Read(ctx context.Context, path string, o ReadOptions) (*Graph, error) {
	threads := parallel.Threads(o.Threads)
	file, err := parse.Read(ctx, path, parse.Options{
		Format: string(o.Format), Header: int(o.Header), Weighted: o.Weighted, Undirected: o.Undirected,
		Stream: o.Stream, Threads: threads, Progress: o.Progress,
	})
	if err != nil {
		return nil, err
	}
	g, err := assemble(ctx, file.Links, o.LinkRules, threads)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	if g.Pages() == 0 {
		return nil, fmt.Errorf("%s: %w", file.Name, parse.ErrEmpty)
	}
	g.notes = file.Notes(g.names)
	return g, nil
}
