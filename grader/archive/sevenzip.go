package archive

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"rankgrade/grader/internal/self"
)

// The 7z library allocates whatever a header claims, and Go cannot recover from
// running out of memory. So a 7z file is decoded by this binary again, under a limit.

// listingTime is far more than any honest list of members takes to read.
const listingTime = 2 * time.Minute

const (
	errGreedy      = reason("it is damaged, or needs more than 1 GB of memory to read; make it again with the usual settings")
	errEndlessList = reason("its list of files is damaged or far too long; make it again")
)

// walkSevenZip visits the members that a decoder sends.
func walkSevenZip(ctx context.Context, file *os.File, visit func(entry) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	d, err := startDecoder(ctx, file)
	if err != nil {
		return machineError{err}
	}
	overdue := time.AfterFunc(listingTime, func() { cancel(errEndlessList) })
	for err == nil {
		err = d.receive()
		overdue.Stop()
		switch m := d.frame.Member; {
		case err != nil:
		case d.frame.Last:
			_ = d.process.Wait() // it has said all that matters
			return d.frame.fault()
		case m != nil:
			err = visit(entry{name: m.Name, mode: m.Mode, size: m.Size, modified: m.Modified, sequential: true, open: opened(d)})
		}
	}
	cause := context.Cause(ctx)
	cancel(nil)
	ending := d.process.Wait()
	switch complaint := d.complaints.String(); {
	case !errors.Is(err, errDecoderGone):
		return err
	case errors.Is(cause, errEndlessList):
		return cause
	case cause != nil:
		return machineError{cause}
	case strings.Contains(complaint, "out of memory"), strings.Contains(complaint, "cannot allocate memory"), strings.Contains(complaint, "stack overflow"):
		return errGreedy
	}
	return machineError{errors.Join(errDecoderGone, ending)}
}

var errDecoderGone = errors.New("the 7z decoder stopped")

// decoder is our end of a decoding process. As a Reader it gives the present member's content.
type decoder struct {
	process    *exec.Cmd
	frames     *gob.Decoder
	frame      frame
	complaints bytes.Buffer
}

func startDecoder(ctx context.Context, file *os.File) (d *decoder, err error) {
	path, err := self.Path()
	if err != nil {
		return nil, err
	}
	d = &decoder{process: exec.CommandContext(ctx, path)}
	d.process.Args, d.process.Env = []string{decoderName}, []string{"GOMAXPROCS=2"}
	d.process.Stdin, d.process.Stderr = file, &d.complaints
	// Ctrl-C must reach it only through us, or it would look like a fault.
	d.process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	frames, err := d.process.StdoutPipe()
	if err == nil {
		err = d.process.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the 7z decoder: %w", err)
	}
	d.frames = gob.NewDecoder(frames)
	return d, nil
}

func (d *decoder) receive() error {
	if d.frame = (frame{}); d.frames.Decode(&d.frame) != nil {
		return errDecoderGone
	}
	return nil
}

func (d *decoder) Read(p []byte) (int, error) {
	for len(d.frame.Content) == 0 {
		if err := d.frame.fault(); err != nil {
			return 0, err
		}
		if d.frame.Whole {
			return 0, io.EOF
		}
		if err := d.receive(); err != nil {
			return 0, err
		}
	}
	n := copy(p, d.frame.Content)
	d.frame.Content = d.frame.Content[n:]
	return n, nil
}
