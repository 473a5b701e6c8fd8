package archive

import (
	"bufio"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/bodgit/sevenzip"
)

const (
	// decoderName is the first argument by which a decoding process knows itself.
	decoderName   = "7z-decoder"
	decoderMemory = 1 << 30
)

// frame is one message from a decoder. A member's content follows it, and ends
// with Whole or a Fault. A Fault in the Last frame is the archive's.
type frame struct {
	Member      *member
	Content     []byte
	Whole, Last bool

	Fault     string
	Encrypted bool
	// Errno is set where the disk failed.
	Errno syscall.Errno
}

type member struct {
	Name     string
	Mode     fs.FileMode
	Size     int64
	Modified time.Time
}

func (f frame) with(err error) frame {
	if err != nil {
		failed, ok := errors.AsType[*sevenzip.ReadError](err)
		f.Fault, f.Encrypted = err.Error(), ok && failed.Encrypted
		f.Errno, _ = errors.AsType[syscall.Errno](err)
	}
	return f
}

func (f frame) fault() error {
	switch {
	case f.Errno != 0:
		return f.Errno
	case f.Encrypted:
		return errEncrypted
	case f.Fault != "":
		return errors.New(f.Fault)
	}
	return nil
}

func init() {
	if len(os.Args) != 1 || os.Args[0] != decoderName {
		return
	}
	limitMemory()
	out := bufio.NewWriterSize(os.Stdout, 64<<10)
	frames := gob.NewEncoder(out)
	send := func(f frame) {
		if frames.Encode(f) != nil || (f.Member != nil || f.Last) && out.Flush() != nil {
			syscall.Exit(1) // nobody is listening
		}
	}
	send(frame{Last: true}.with(decode(os.Stdin, send)))
	syscall.Exit(0) // past the hooks of tests and coverage
}

// limitMemory bounds the address space beyond what the runtime has reserved. Only Linux tells that.
func limitMemory() {
	debug.SetMemoryLimit(decoderMemory / 2)
	var pages uint64
	status, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(status), &pages); err == nil {
		limit := pages*uint64(os.Getpagesize()) + decoderMemory
		_ = syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: limit, Max: limit}) // a lower one may be in force
	}
}

func decode(file *os.File, send func(frame)) (err error) {
	defer recoverAs(&err)
	info, err := file.Stat()
	if err != nil {
		return err
	}
	reader, err := sevenzip.NewReader(file, info.Size())
	if err != nil {
		return err
	}
	buffer := make([]byte, 128<<10)
	for _, m := range reader.File {
		send(frame{Member: &member{m.Name, m.Mode(), int64(m.UncompressedSize), m.Modified}})
		send(frame{Whole: true}.with(sendContent(m, buffer, send)))
	}
	return nil
}

// sendContent also verifies the checksum, which the library leaves to its caller.
func sendContent(m *sevenzip.File, buffer []byte, send func(frame)) error {
	content, err := m.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	for sum := uint32(0); ; {
		n, err := content.Read(buffer)
		sum = crc32.Update(sum, crc32.IEEETable, buffer[:n])
		send(frame{Content: buffer[:n]})
		switch {
		case errors.Is(err, io.EOF) && m.CRC32 != 0 && sum != m.CRC32:
			return errors.New("checksum error")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}
