package archive

import (
	"archive/tar"
	"archive/zip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path"
	"time"

	"github.com/nwaples/rardecode/v2"
)

// entry is one member of an archive of any format.
type entry struct {
	name     string // in UTF-8, and not yet made safe
	mode     fs.FileMode
	size     int64 // as the header claims
	modified time.Time
	// sameAs names the member that a tar link stands for.
	sameAs string
	// supersedes is set where a repeated name means a newer version.
	supersedes bool
	// sequential is set where even a skipped member has to be decompressed.
	sequential bool
	open       func() (io.ReadCloser, error)
}

var errEncrypted = errors.New("it is protected by a password; hand in an archive without one")

const errDeflate64 = reason("it is compressed with Deflate64, as Windows does for very large files; pack it as 7z or tar, or without those files")

// walk visits the members in order.
func walk(ctx context.Context, file *os.File, visit func(entry) error) (err error) {
	info, err := file.Stat()
	if err != nil {
		return machineError{err}
	}
	defer recoverAs(&err)
	switch identify(file) {
	case zipFormat:
		return walkZip(file, info.Size(), visit)
	case tarFormat:
		return walkTar(file, visit)
	case sevenZipFormat:
		return walkSevenZip(ctx, file, visit)
	case rarFormat:
		return walkRar(file, visit)
	default:
		return reason("it is not a zip, tar, 7z or rar archive")
	}
}

// recoverAs is deferred because the decoders panic on some damaged input.
func recoverAs(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

func walkZip(file *os.File, size int64, visit func(entry) error) error {
	reader, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	const deflate64Method, bzip2Method, zstdMethod, xzMethod = 9, 12, 93, 95
	reader.RegisterDecompressor(bzip2Method, zipMethod(openBzip2))
	reader.RegisterDecompressor(zstdMethod, zipMethod(openZstd))
	reader.RegisterDecompressor(xzMethod, zipMethod(openXZ))
	names := make([]string, len(reader.File))
	for i, member := range reader.File {
		names[i] = zipName(member)
	}
	decode := nameDecoder(names)
	for i, member := range reader.File {
		open := member.Open
		if member.Flags&1 != 0 {
			open = func() (io.ReadCloser, error) { return nil, errEncrypted }
		} else if member.Method == deflate64Method {
			open = func() (io.ReadCloser, error) { return nil, errDeflate64 }
		}
		err := visit(entry{
			name: decode(names[i]), mode: member.Mode(), size: int64(member.UncompressedSize64),
			modified: member.Modified, open: open,
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func zipMethod(open func(io.Reader) (io.ReadCloser, error)) zip.Decompressor {
	return func(r io.Reader) io.ReadCloser {
		stream, err := open(r)
		if err != nil {
			return io.NopCloser(failedReader{err})
		}
		return stream
	}
}

// zipName prefers the Unicode Path field that some tools add to a legacy name.
func zipName(member *zip.File) string {
	const unicodePath = 0x7075
	for extra := member.Extra; len(extra) >= 4; {
		tag, size := binary.LittleEndian.Uint16(extra), int(binary.LittleEndian.Uint16(extra[2:]))
		if size > len(extra)-4 {
			break
		}
		field := extra[4 : 4+size]
		if tag == unicodePath && size > 5 && binary.LittleEndian.Uint32(field[1:]) == crc32.ChecksumIEEE([]byte(member.Name)) {
			return string(field[5:])
		}
		extra = extra[4+size:]
	}
	return member.Name
}

func walkTar(file *os.File, visit func(entry) error) error {
	stream, err := decompress(file)
	if err != nil {
		return err
	}
	defer func() { _ = stream.Close() }()
	reader := tar.NewReader(stream)
	for {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) {
			// A compressor's checksum comes after the tar's end and its padding.
			_, err = io.Copy(io.Discard, io.LimitReader(stream, 1<<20))
			return err
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return err
		}
		if err := visit(tarEntry(header, reader)); err != nil {
			return err
		}
	}
}

func tarEntry(header *tar.Header, content io.Reader) entry {
	decode := nameDecoder([]string{header.Name, header.Linkname})
	e := entry{
		name: decode(header.Name), mode: header.FileInfo().Mode(), size: header.Size, modified: header.ModTime,
		supersedes: true, sequential: true, open: opened(content),
	}
	switch header.Typeflag {
	case tar.TypeReg, tar.TypeGNUSparse, tar.TypeCont, tar.TypeDir:
	case tar.TypeLink:
		e.sameAs = decode(header.Linkname)
	case tar.TypeSymlink:
		if !path.IsAbs(header.Linkname) {
			e.sameAs = path.Join(path.Dir(e.name), decode(header.Linkname))
		}
	default:
		e.mode = fs.ModeIrregular
	}
	return e
}

func opened(content io.Reader) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) { return io.NopCloser(content), nil }
}

func walkRar(file *os.File, visit func(entry) error) error {
	reader, err := rardecode.NewReader(file, rardecode.MaxDictionarySize(maxDictionary))
	if err != nil {
		return err
	}
	for {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if header.Encrypted {
			return errEncrypted
		}
		err = visit(entry{
			name: nameDecoder([]string{header.Name})(header.Name), mode: header.Mode(), size: max(header.UnPackedSize, 0),
			modified: header.ModificationTime, sequential: true, open: opened(reader),
		})
		if err != nil {
			return err
		}
	}
}

func isEncrypted(err error) bool {
	return errors.Is(err, errEncrypted) || errors.Is(err, rardecode.ErrArchiveEncrypted) ||
		errors.Is(err, rardecode.ErrArchivedFileEncrypted)
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }
