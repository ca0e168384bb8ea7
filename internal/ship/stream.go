// Package ship moves call records from the nodes' stores, through NATS
// JetStream, into one collection.
//
// Each end keeps in its own store a mark: the last message that it handled.
// After an outage it carries on from there, or from the start if the stream no
// longer holds that message. A record may so travel twice, and the collection
// keeps one for each ID.
package ship

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"log/slog"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/msc-ah/internal/store"
)

const (
	streamName    = "MSCAH_CDR"
	subjectPrefix = "mscah.cdr."

	// checkGap is how often an idle end makes sure that the stream is unchanged.
	checkGap   = 10 * time.Second
	firstRetry = 100 * time.Millisecond
	lastRetry  = 5 * time.Second
)

var errReplaced = errors.New("the stream has lost messages, or was replaced")

// CheckURL checks a NATS URL, or several joined by commas. Its error leaves
// the URL out, as that may hold a password.
func CheckURL(urls string) error {
	for one := range strings.SplitSeq(urls, ",") {
		u, err := url.Parse(strings.TrimSpace(one))
		if err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) {
			return errors.New("a NATS URL has the form nats://HOST:PORT or tls://USER:PASSWORD@HOST:PORT")
		}
	}
	return nil
}

// session is one connection. It never reconnects by itself, so that every new
// connection checks the mark.
type session struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	stream jetstream.Stream
}

// dial connects, and makes the stream if nobody has.
func dial(ctx context.Context, urls, name string) (*session, error) {
	conn, err := nats.Connect(urls, nats.Name("msc-ah "+name), nats.NoReconnect(), nats.FlusherTimeout(lastRetry),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})) // the failing request reports it
	if err != nil {
		return nil, err
	}
	s := &session{conn: conn}
	if s.js, err = jetstream.New(conn); err == nil {
		s.stream, err = s.js.Stream(ctx, streamName)
	}
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		s.stream, err = s.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: streamName, Description: "msc-ah call records", Subjects: []string{subjectPrefix + ">"}, Storage: jetstream.FileStorage,
		})
	}
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		err = errors.New("the server does not offer JetStream; start it with -js")
	}
	if err != nil {
		conn.Close()
		return nil, fmt.Errorf("stream %s: %w", streamName, err)
	}
	return s, nil
}

// verify returns errReplaced unless the marked message is in the stream, or
// has merely aged out of it.
func (s *session) verify(ctx context.Context, mark store.Mark) error {
	if mark.Message == 0 {
		return nil
	}
	msg, err := s.stream.GetMsg(ctx, mark.Message)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		info, err := s.stream.Info(ctx)
		if err == nil && mark.Message >= info.State.FirstSeq {
			return errReplaced
		}
		return err
	}
	if err == nil && crc32.ChecksumIEEE(msg.Data) != mark.Sum {
		return errReplaced
	}
	return err
}

// resume returns the mark to carry on from.
func (s *session) resume(ctx context.Context, saved func() (store.Mark, error), log *slog.Logger) (store.Mark, error) {
	mark, err := saved()
	if err != nil {
		return mark, err
	}
	if err = s.verify(ctx, mark); errors.Is(err, errReplaced) {
		log.Warn("starting again from the first record", "cause", err)
		return store.Mark{}, nil
	}
	return mark, err
}

// persist repeats work until ctx ends. Work calls up once it is under way. An
// outage is logged when it starts, when its cause changes, and when it ends.
func persist(ctx context.Context, log *slog.Logger, what string, work func(up func()) error) {
	delay, logged := firstRetry, ""
	up := func() {
		if logged != "" {
			log.Info(what + " has resumed")
		}
		delay, logged = firstRetry, ""
	}
	for {
		err := work(up)
		if ctx.Err() != nil {
			return
		}
		if err != nil && err.Error() != logged {
			logged = err.Error()
			log.Warn(what+" is paused, and will be retried", "cause", err)
		}
		if !pause(ctx, delay) {
			return
		}
		delay = min(2*delay, lastRetry)
	}
}

// pause reports false if ctx ends first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
