package sandbox

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"

	"rankgrade/grader/internal/self"
)

// supervisorName is the first argument by which a supervisor knows itself.
const supervisorName = "sandbox-supervisor"

// request asks for a run or, without a Command, for a probe of the host.
type request struct {
	Host    host
	Command *Command
	// Alone means that the run is inside Box.Alone.
	Alone bool
}

type response struct {
	Host    host
	Outcome Outcome
	Fault   string
}

// supervisor is the grader's end of a supervisor process. Closing the requests
// ends it, and with it any run; so does the grader's death.
type supervisor struct {
	process  *exec.Cmd
	requests io.Closer
	encoder  *gob.Encoder
	decoder  *gob.Decoder
}

func startSupervisor() (*supervisor, error) {
	path, err := self.Path()
	if err != nil {
		return nil, err
	}
	// In a session of its own, it outlives a signal to the grader's group.
	process := &exec.Cmd{Path: path, Args: []string{supervisorName}, Env: []string{}, Dir: "/", Stderr: os.Stderr, SysProcAttr: &syscall.SysProcAttr{Setsid: true}}
	requests, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	responses, err := process.StdoutPipe()
	if err == nil {
		err = process.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the sandbox's supervisor: %w", err)
	}
	return &supervisor{process, requests, gob.NewEncoder(requests), gob.NewDecoder(responses)}, nil
}

// ask sends a request. After an error the supervisor can only be stopped.
func (s *supervisor) ask(ctx context.Context, r request) (response, error) {
	var answer response
	keep := context.AfterFunc(ctx, func() { _ = s.requests.Close() })
	err := s.encoder.Encode(r)
	if err == nil {
		err = s.decoder.Decode(&answer)
	}
	switch {
	case !keep():
		return answer, ctx.Err()
	case err != nil:
		return answer, fmt.Errorf("the sandbox's supervisor stopped: %w", err)
	case answer.Fault != "":
		return answer, errors.New(answer.Fault)
	}
	return answer, nil
}

func (s *supervisor) stop() error {
	_ = s.requests.Close() // a cancelled request has closed it already
	return s.process.Wait()
}

// Init turns this process into a supervisor if it was started as one, and then
// does not return. Make it the first call of main and of TestMain.
func Init() {
	if len(os.Args) == 1 && os.Args[0] == supervisorName {
		supervise()
		syscall.Exit(0) // past the hooks of tests and coverage
	}
}

// A test binary that forgot Init would otherwise run its tests again in every
// supervisor, without end.
func init() { Init() }

func supervise() {
	// A keeper dies with the thread that forked it.
	runtime.LockOSThread()
	syscall.Umask(0o022)
	closeInheritedOnExec()
	// A scheduler that ends a job signals all its processes.
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	requests := make(chan request)
	go func() {
		defer cancel()
		for decoder := gob.NewDecoder(os.Stdin); ; {
			var r request
			if decoder.Decode(&r) != nil {
				return
			}
			requests <- r
		}
	}()
	var s session
	defer s.close()
	for encoder := gob.NewEncoder(os.Stdout); ; {
		select {
		case <-ctx.Done():
			return
		case r := <-requests:
			if encoder.Encode(s.answer(ctx, r)) != nil {
				return
			}
		}
	}
}

// closeInheritedOnExec keeps from programs what the grader's own parent leaked.
func closeInheritedOnExec() {
	dir := "/dev/fd"
	if runtime.GOOS == "linux" {
		dir = "/proc/self/fd"
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > 2 {
			syscall.CloseOnExec(fd)
		}
	}
}

// session is what a supervisor keeps between runs.
type session struct {
	// scratch holds each run's temporary files, or is the base of its root.
	scratch string
	// common is worked out at the first run, since all of a Box's runs have one host.
	common *commonView
}

func (s *session) answer(ctx context.Context, r request) response {
	var answer response
	err := s.makeScratch(r.Host)
	if err == nil && r.Command == nil {
		answer.Host, err = s.probe(ctx, r.Host)
	} else if err == nil {
		if s.common == nil {
			s.common = newCommonView(r.Host)
		}
		answer.Outcome, err = (&run{Command: *r.Command, host: r.Host, common: s.common, scratch: s.scratch, alone: r.Alone}).execute(ctx)
	}
	if err != nil {
		answer.Fault = err.Error()
	}
	return answer
}

func (s *session) makeScratch(h host) (err error) {
	if _, missing := os.Lstat(s.scratch); missing == nil {
		return nil
	}
	if s.scratch, err = os.MkdirTemp(h.TempDir, "rankgrade-box-"); err != nil {
		return fmt.Errorf("making a temporary folder (set TMPDIR to one with room): %w", err)
	}
	return os.Chmod(s.scratch, 0o711)
}

func (s *session) close() { _ = os.RemoveAll(s.scratch) } // nobody is left to tell
