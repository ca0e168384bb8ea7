package decode

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"

	"example.com/msc-ah/internal/text"
)

// largeFile is the size from which a file shows progress.
const largeFile = 16 << 20

// watch returns the source with a progress bar if it is a large file. If it is a
// pipe, the results so far are written before each wait for more.
func (in *input) watch(source io.Reader) io.Reader {
	if file, ok := source.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if !in.StderrIsTerminal || in.watched() || info.Size() < largeFile {
				return source
			}
			in.bar.start(in.Stderr, in.name, info.Size())
			return io.TeeReader(source, in.bar.bar)
		}
	}
	return readerFunc(func(b []byte) (int, error) {
		if err := in.printer.Flush(); err != nil {
			return 0, err
		}
		return source.Read(b)
	})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

// progress is a bar, or with its zero value none.
type progress struct{ bar *progressbar.ProgressBar }

func (p *progress) start(w io.Writer, name string, size int64) {
	p.bar = progressbar.NewOptions64(size, progressbar.OptionSetWriter(w), progressbar.OptionShowBytes(true),
		progressbar.OptionSetDescription(text.Truncate(text.Safe(name), 24)), progressbar.OptionSetWidth(20),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
}

// hide clears the bar's line until it is next drawn. A bar that cannot be drawn does no harm.
func (p *progress) hide() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) end() {
	p.hide()
	p.bar = nil
}
