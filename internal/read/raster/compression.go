package raster

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"
)

// Values of the compression tag.
const (
	compressionNone       = 1
	compressionLZW        = 5
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionZstd       = 50000
)

func isBuiltInCompression(compression int) bool {
	return slices.Contains([]int{
		compressionNone, compressionLZW, compressionDeflate, compressionPackBits, compressionOldDeflate, compressionZstd,
	}, compression)
}

// decompressor keeps its buffers from block to block, of which a file may have millions.
type decompressor struct {
	buffered *bufio.Reader
	zlib     io.ReadCloser
	zstd     *zstd.Decoder
}

func (d *decompressor) open(compression int, stored io.Reader) (_ io.Reader, err error) {
	if d.buffered == nil {
		d.buffered = bufio.NewReaderSize(nil, 32<<10)
	}
	d.buffered.Reset(stored)
	switch compression {
	case compressionLZW:
		return lzw.NewReader(d.buffered, lzw.MSB, 8), nil
	case compressionPackBits:
		return &packBits{source: d.buffered}, nil
	case compressionZstd:
		if d.zstd == nil {
			d.zstd, err = zstd.NewReader(d.buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(128<<20))
			return d.zstd, err
		}
		return d.zstd, d.zstd.Reset(d.buffered)
	}
	if used, ok := d.zlib.(zlib.Resetter); ok {
		return d.zlib, used.Reset(d.buffered, nil)
	}
	d.zlib, err = zlib.NewReader(d.buffered)
	return d.zlib, err
}

func (d *decompressor) close() {
	if d.zstd != nil {
		d.zstd.Close()
	}
}

// packBits undoes TIFF's run-length coding.
type packBits struct {
	source  *bufio.Reader
	pending bytes.Buffer
}

func (p *packBits) Read(data []byte) (int, error) {
	for p.pending.Len() == 0 {
		code, err := p.source.ReadByte()
		switch {
		case err != nil:
		case code < 128:
			_, err = io.CopyN(&p.pending, p.source, int64(code)+1)
		case code > 128:
			var repeated byte
			repeated, err = p.source.ReadByte()
			p.pending.Write(bytes.Repeat([]byte{repeated}, 257-int(code)))
		}
		if err != nil {
			return 0, err
		}
	}
	return p.pending.Read(data)
}
