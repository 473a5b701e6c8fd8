package model

import (
	"context"
	"fmt"

	"rankgrade/solver"
)

func mtl106(ctx context.Context, in invocation) error {
	if len(in.args) > 0 {
		return fmt.Errorf("%w: the links come on standard input", errUsage)
	}
	g, err := solver.Read(ctx, "-", solver.ReadOptions{Stream: in.stdin, Format: solver.Edges, LinkRules: solver.LinkRules{MergeDuplicates: in.pins.merge()}})
	if err != nil {
		return err
	}
	r, err := solver.PageRank(ctx, g, solver.Options{Damping: 0.85})
	if err != nil {
		return err
	}
	if err := g.WriteTable(ctx, in.stdout, solver.Table{Pages: inOrder(g), Columns: [][]float64{r.Ranks}, Separator: " = "}); err != nil {
		return err
	}
	var sum float64
	for _, rank := range r.Ranks {
		sum += rank
	}
	_, err = fmt.Fprintf(in.stdout, "s = %.6f\n", sum)
	return err
}
