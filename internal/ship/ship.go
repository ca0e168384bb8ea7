package ship

import (
	"context"
	"hash/crc32"
	"log/slog"
	"strings"
	"time"

	"example.com/msc-ah/internal/store"
)

const (
	// messageSize bounds a message, which holds records as JSON Lines.
	messageSize = 256 << 10
	// pollGap is how long records gather before they are shipped.
	pollGap = 200 * time.Millisecond
	// lastFlush bounds the shipping that a stopping node still does.
	lastFlush = 2 * time.Second
)

// Run ships a store's records until ctx ends, and then makes a last, brief
// attempt. Whatever is left goes after the next start. Close the store only
// when Run has returned.
func Run(ctx context.Context, s *store.Store, urls string, log *slog.Logger) {
	sh := shipper{store: s, urls: urls, log: log}
	persist(ctx, log, "shipping records", func(up func()) error { return sh.connected(ctx, func() error { return sh.follow(ctx, up) }) })

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastFlush)
	defer cancel()
	for s.Stats().Queued > 0 && s.Err() == nil && pause(ctx, time.Millisecond) {
	}
	if mark, err := s.Mark(); err == nil && mark.Record == s.Durable() {
		return
	}
	if err := sh.connected(ctx, func() error { return sh.catchUp(ctx) }); err != nil {
		log.Warn("some records will be shipped after the next start", "cause", err)
	}
}

type shipper struct {
	*session
	store *store.Store
	urls  string
	log   *slog.Logger
	mark  store.Mark
}

// connected does work within one session.
func (sh *shipper) connected(ctx context.Context, work func() error) (err error) {
	if sh.session, err = dial(ctx, sh.urls, sh.store.Node()); err != nil {
		return err
	}
	defer sh.conn.Close()
	if sh.mark, err = sh.resume(ctx, sh.store.Mark, sh.log); err != nil {
		return err
	}
	return work()
}

func (sh *shipper) follow(ctx context.Context, up func()) error {
	for checked := time.Now(); ; {
		if err := sh.catchUp(ctx); err != nil {
			return err
		}
		up()
		if !pause(ctx, pollGap) {
			return nil
		}
		if time.Since(checked) > checkGap || sh.conn.IsClosed() {
			if err := sh.verify(ctx, sh.mark); err != nil {
				return err
			}
			checked = time.Now()
		}
	}
}

// catchUp ships the records that are durable now.
func (sh *shipper) catchUp(ctx context.Context) error {
	size := min(messageSize, int(sh.conn.MaxPayload()))
	for end := sh.store.Durable(); sh.mark.Record < end; {
		lines, last, err := sh.store.Lines(sh.mark.Record, size)
		if err != nil || len(lines) == 0 {
			return err
		}
		ack, err := sh.js.Publish(ctx, subject(sh.store.Node()), lines)
		if err != nil {
			return err
		}
		next := store.Mark{Record: last, Message: ack.Sequence, Sum: crc32.ChecksumIEEE(lines)}
		if next.Message <= sh.mark.Message {
			return errReplaced
		}
		if err := sh.store.SetMark(next); err != nil {
			return err
		}
		sh.mark = next
	}
	return nil
}

// subject replaces what NATS would read as a separator or a wildcard.
func subject(node string) string {
	return subjectPrefix + strings.Map(func(r rune) rune {
		if r <= ' ' || strings.ContainsRune(".*>", r) {
			return '_'
		}
		return r
	}, node)
}
