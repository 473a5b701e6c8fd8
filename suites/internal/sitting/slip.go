package sitting

import (
	"regexp"

	"rankgrade/grader/submission"
)

// Slip says that the user's own command names something that cannot be run.
// That tells nothing of the submission, so it gets no score. A course file's
// command is another matter: the submission has to provide what it names.
type Slip string

func (s Slip) Error() string { return string(s) }

// slipInRun finds the slips that only the shell can see, as in a later step of
// a script. The shell that runs the command is called sh; a handed-in script's is not.
func slipInRun(run *submission.Run) error {
	const cannotExecute, notFound = 126, 127
	if run.ExitCode != cannotExecute && run.ExitCode != notFound {
		return nil
	}
	complaint := regexp.MustCompile(`(?m)^sh: (?:line )?(?:\d+: )?(.+: (?:(?:command )?not found|No such file or directory|Permission denied))\s*\z`)
	if match := complaint.FindStringSubmatch(run.Stderr()); match != nil {
		return Slip("the shell could not start " + match[1])
	}
	return nil
}
