// Package textio is the one way in for text. Whatever a person's editor or
// spreadsheet saved (gzip, a BOM, UTF-16, a legacy code page, CR or CRLF) comes
// out as UTF-8 with \n line ends. Only a code page is guessed: whatever else
// cannot be read with confidence is refused with the reason.
package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/transform"
)

// sniffSize is how much of a file decides its encoding.
const sniffSize = 64 << 10

var gzipMagic = []byte{0x1f, 0x8b}

// Open returns a file's text as UTF-8 with \n line ends. The path "-" is
// standard input. Errors, from reads too, name the file.
func Open(path string) (io.ReadCloser, error) {
	raw, err := openRaw(path)
	if err != nil {
		return nil, err
	}
	return readCloser{decodeStream(raw.Reader), raw}, nil
}

// NewReader is Open for a stream in hand. Errors call the stream by name.
func NewReader(r io.Reader, name string) (io.Reader, error) {
	raw, err := unwrap(r, name)
	if err != nil {
		return nil, err
	}
	return decodeStream(raw), nil
}

// ReadFile returns all that Open would, and refuses a text of over limit bytes.
func ReadFile(path string, limit int64) ([]byte, error) {
	text, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = text.Close() }()
	return readLimited(text, displayName(path), limit)
}

// Decode converts text in hand to UTF-8 with \n line ends. It does not
// decompress, since it could neither bound the result nor report damage.
func Decode(raw []byte) []byte {
	// Neither the source nor the decoders can fail: bad bytes are replaced.
	text, _ := io.ReadAll(decodeStream(bufio.NewReaderSize(bytes.NewReader(raw), min(len(raw)+1, sniffSize))))
	return text
}

// Plain reports whether path is a regular file of uncompressed ASCII or UTF-8
// with LF or CRLF line ends, which can be read directly from the offset
// returned (past any BOM). Only the start of the file is examined, so a caller
// that later meets invalid UTF-8 or a lone CR should start again with Open.
func Plain(path string) (offset int64, ok bool) {
	if info, err := os.Stat(path); path == "-" || err != nil || !info.Mode().IsRegular() {
		return 0, false
	}
	file, err := os.Open(path)
	if err != nil {
		return 0, false
	}
	defer func() { _ = file.Close() }()
	head, err := io.ReadAll(io.LimitReader(file, sniffSize))
	if err != nil || refuseBinary(head) != nil || bytes.IndexByte(head, 0) >= 0 {
		return 0, false
	}
	head = bytes.TrimSuffix(head, []byte("\r"))
	if _, invalid := countUTF8(head); invalid > 0 || bytes.Count(head, []byte("\r")) != bytes.Count(head, []byte("\r\n")) {
		return 0, false
	}
	return int64(len(head) - len(bytes.TrimPrefix(head, utf8BOM))), true
}

type readCloser struct {
	io.Reader
	io.Closer
}

// rawFile is a file's bytes, decompressed but not yet decoded.
type rawFile struct {
	*bufio.Reader
	io.Closer
}

func openRaw(path string) (rawFile, error) {
	source := io.NopCloser(os.Stdin)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return rawFile{}, err
		}
		source = file
		if info, err := file.Stat(); err == nil && info.IsDir() {
			_ = file.Close()
			return rawFile{}, fmt.Errorf("%s is a folder: name a file in it", path)
		}
	}
	raw, err := unwrap(source, displayName(path))
	if err != nil {
		_ = source.Close()
		return rawFile{}, err
	}
	return rawFile{raw, source}, nil
}

// unwrap takes off any gzip layer and refuses what is not text.
func unwrap(r io.Reader, name string) (*bufio.Reader, error) {
	raw := bufio.NewReaderSize(&namedReader{source: r, name: name}, sniffSize)
	if magic, _ := raw.Peek(len(gzipMagic)); bytes.Equal(magic, gzipMagic) {
		unzipped, err := gzip.NewReader(raw)
		if err != nil {
			return nil, damagedGzip(name, err)
		}
		raw = bufio.NewReaderSize(&namedReader{source: unzipped, name: name, gzip: true}, sniffSize)
	}
	head, err := raw.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if err := refuseBinary(head); err != nil {
		return nil, fmt.Errorf("%s %w", name, err)
	}
	return raw, nil
}

// namedReader names the file in its errors, and repeats an error for ever so
// that looking ahead cannot swallow it.
type namedReader struct {
	source io.Reader
	name   string
	gzip   bool
	err    error
}

func (r *namedReader) Read(p []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	n, err := r.source.Read(p)
	switch {
	case err == nil || errors.Is(err, io.EOF):
		r.err = err
	case r.gzip:
		r.err = damagedGzip(r.name, err)
	default:
		r.err = fmt.Errorf("reading %s: %w", r.name, err)
	}
	return n, r.err
}

// damagedGzip does not wrap its cause: a caller that fills buffers would take
// io.ErrUnexpectedEOF for the end of the text.
func damagedGzip(name string, cause error) error {
	return fmt.Errorf("%s: the gzip data is truncated or damaged (%s): download or copy it again", name, cause.Error())
}

func refuseBinary(head []byte) error {
	for _, kind := range []struct{ magic, advice string }{
		{"PK\x03\x04", "is a zip archive or a spreadsheet workbook, not text: unpack it, or save it as CSV"},
		{"\xd0\xcf\x11\xe0", "is an Office document, not text: save it as CSV"},
		{"%PDF-", "is a PDF, not text"},
		{"{\\rtf", "is rich text: save it as plain text"},
		{"\xfd7zXZ", "is compressed with xz: unpack it first"},
		{"\x28\xb5\x2f\xfd", "is compressed with zstd: unpack it first"},
		{"BZh91AY", "is compressed with bzip2: unpack it first"},
		{"7z\xbc\xaf", "is a 7z archive: unpack it first"},
		{"\x1f\x8b", "is compressed twice: unpack it first"},
	} {
		if bytes.HasPrefix(head, []byte(kind.magic)) {
			return errors.New(kind.advice)
		}
	}
	if wide, _ := sniffUnicode(head); wide == nil && bytes.IndexByte(head, 0) >= 0 {
		line := 1 + bytes.Count(head[:bytes.IndexByte(head, 0)], []byte("\n"))
		return fmt.Errorf("holds binary data, not text (a zero byte on line %d): if it is an archive, unpack it first, or else retype that line", line)
	}
	return nil
}

func readLimited(r io.Reader, name string, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, max(limit, limit+1)))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("%s is over the limit of %d bytes for this kind of file: check that it is the right one", name, limit)
	}
	return data, nil
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func decodeStream(raw *bufio.Reader) io.Reader {
	head, _ := raw.Peek(raw.Size()) // an error comes again from the next read
	wide, bom := sniffUnicode(head)
	_, _ = raw.Discard(len(bom))
	if wide != nil {
		return &newlineReader{source: transform.NewReader(raw, wide.NewDecoder())}
	}
	return &newlineReader{source: &narrowReader{raw: raw}}
}

// newlineReader turns CRLF and CR into LF.
type newlineReader struct {
	source  io.Reader
	afterCR bool
}

func (r *newlineReader) Read(p []byte) (int, error) {
	for {
		n, err := r.source.Read(p)
		if n == 0 || !r.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
			return n, err
		}
		kept, afterCR := 0, r.afterCR
		for _, b := range p[:n] {
			skip := afterCR && b == '\n'
			if afterCR = b == '\r'; afterCR {
				b = '\n'
			}
			if !skip {
				p[kept] = b
				kept++
			}
		}
		r.afterCR = afterCR
		if kept > 0 || err != nil {
			return kept, err
		}
	}
}
