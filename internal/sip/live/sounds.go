package live

import (
	"fmt"
	"log/slog"
	"sync"
	"time"

	"example.com/msc-ah/internal/audio"
)

const (
	// maxSound is how much the subscribers' announcements may last in all. An hour takes 55 MiB.
	maxSound = 10 * time.Hour
	// retryAfter is how long a file that could not be read is left alone.
	retryAfter = 10 * time.Second
)

// library holds the announcements. Each file is read once.
type library struct {
	network *audio.Clip
	readers sync.WaitGroup

	mu      sync.Mutex
	own     map[string]entry
	samples int64
}

type entry struct {
	clip  *audio.Clip
	until time.Time // when to read the file again, or zero
}

// load reads a subscriber's file now.
func (l *library) load(path string) error {
	clip, err := audio.Load(path)
	l.mu.Lock()
	defer l.mu.Unlock()
	if err == nil && l.samples+int64(clip.Len()) > int64(maxSound/time.Second)*audio.Rate {
		err = fmt.Errorf("%s: the subscribers' announcements would last more than %.0f hours in all", path, maxSound.Hours())
	}
	if err != nil {
		l.own[path] = entry{l.network, time.Now().Add(retryAfter)}
		return err
	}
	l.own[path], l.samples = entry{clip: clip}, l.samples+int64(clip.Len())
	return nil
}

// get returns a subscriber's announcement without waiting: silence while a new
// file is being read, and the network's if it cannot be.
func (l *library) get(path string, log *slog.Logger) *audio.Clip {
	if path == "" {
		return l.network
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	e, known := l.own[path]
	if !known {
		e.clip = audio.Silence()
	}
	if !known || !e.until.IsZero() && time.Now().After(e.until) {
		l.own[path] = entry{clip: e.clip}
		l.readers.Go(func() {
			if err := l.load(path); err != nil {
				log.Warn("playing the network's announcement instead of a subscriber's", "error", err)
			}
		})
	}
	return e.clip
}
