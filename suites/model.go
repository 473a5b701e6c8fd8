package suites

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"rankgrade/reference/model"
	"rankgrade/solver"
	"rankgrade/solver/textio"
	"rankgrade/suites/course"
	"rankgrade/suites/internal/marking"
)

// RunModel behaves exactly as a perfect submission to a suite or a course file
// would, in the current folder. It needs none of the files that a course file names.
func RunModel(ctx context.Context, nameOrCourseFile string, args []string, stdin io.Reader, stdout io.Writer) error {
	if slices.Contains(Names(), nameOrCourseFile) {
		return model.Run(ctx, nameOrCourseFile, args, stdin, stdout)
	}
	from, err := findSource(nameOrCourseFile)
	if err != nil {
		return err
	}
	s := &Suite{source: from}
	if s.course, err = course.Parse(from.Argument, from.Text); err != nil {
		return err
	}
	for _, step := range []func() error{s.chooseAssignment, s.pinReadings} {
		if err := step(); err != nil {
			return err
		}
	}
	if s.Custom() == nil {
		return model.Pins(s.course.Reading).Run(ctx, s.Base(), args, stdin, stdout)
	}
	return s.runCustomModel(ctx, args, stdin, stdout)
}

func (s *Suite) runCustomModel(ctx context.Context, args []string, stdin io.Reader, stdout io.Writer) (err error) {
	given, a := s.Custom(), s.assignment
	graph := ownGraph{job: a.Interface.Job, header: solver.NoHeader, format: solver.Format(given.InputFormat)}
	input, output := given.Input, given.Output
	for i, argument := range given.Arguments[:min(len(args), len(given.Arguments))] {
		switch argument {
		case "{input}":
			input = args[i]
		case "{damping}":
			graph.job.Damping, err = strconv.ParseFloat(args[i], 64)
		case "{threshold}":
			graph.job.Threshold, err = strconv.ParseFloat(args[i], 64)
		case "{iterations}":
			graph.job.Rounds, err = strconv.Atoi(args[i])
		}
		if err != nil {
			return fmt.Errorf("%q is no value for %s; the arguments are: %s", args[i], argument, strings.Join(given.Arguments, " "))
		}
	}
	var text []byte
	if given.Input == "stdin" {
		graph.path = "-"
		text, err = io.ReadAll(stdin)
	} else {
		graph.path = input
		text, err = textio.ReadFile(input, maxIndexSize)
	}
	if err != nil {
		return err
	}
	if given.InputFormat == "counted-edges" {
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
	if given.InputFormat == "counted-edges" || given.InputFormat == "tsv" {
		graph.format = solver.Edges
	}
	graph.stream = bytes.NewReader(text)
	if err := graph.read(ctx, a.Interface); err != nil {
		return err
	}
	call, table := a.Call(graph.problem), a.Readings()[0].Variant.Answer(graph.problem)[0]
	format := call.Outputs[0].Rule.Format
	printed := table.Print(format, table.Listed(format))
	if call.Outputs[0].Sources[0] != marking.Stdout {
		return os.WriteFile(output, printed, 0o666)
	}
	_, err = stdout.Write(printed)
	return err
}
