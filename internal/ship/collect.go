package ship

import (
	"context"
	"errors"
	"hash/crc32"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"example.com/msc-ah/internal/store"
)

// fetchCount is the most messages that are merged in one transaction.
const fetchCount = 32

// Totals counts records.
type Totals struct{ Added, Repeated, Rejected int }

// Collect merges the stream into a collection until ctx ends, through any outage.
func Collect(ctx context.Context, into *store.Collection, urls string, log *slog.Logger) Totals {
	c := collector{into: into, urls: urls, log: log}
	persist(ctx, log, "collecting records", func(up func()) error { return c.run(ctx, true, up) })
	return c.totals
}

// CollectOnce merges what the stream holds now, and does not retry.
func CollectOnce(ctx context.Context, into *store.Collection, urls string, log *slog.Logger) (Totals, error) {
	c := collector{into: into, urls: urls, log: log}
	err := c.run(ctx, false, func() {})
	return c.totals, err
}

type collector struct {
	into      *store.Collection
	urls      string
	log       *slog.Logger
	totals    Totals
	mark      store.Mark
	delivered uint64 // messages that this session's consumer has given us
}

func (c *collector) run(ctx context.Context, follow bool, up func()) error {
	s, err := dial(ctx, c.urls, "collector")
	if err != nil {
		return err
	}
	defer s.conn.Close()
	if c.mark, err = s.resume(ctx, c.into.Mark, c.log); err != nil {
		return err
	}
	// The mark is our acknowledgement, so the server keeps no state for us.
	consumer, err := s.stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: c.mark.Message + 1,
		AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, InactiveThreshold: time.Minute,
	})
	if err != nil {
		return err
	}
	c.delivered = 0
	end := consumer.CachedInfo().NumPending
	for follow || c.delivered < end {
		before := c.delivered
		if err := errors.Join(c.fetch(consumer), ctx.Err()); err != nil {
			return err
		}
		if c.delivered == before {
			if waiting, err := c.pending(ctx, consumer); err != nil || !follow && !waiting {
				return err
			}
			pause(ctx, pollGap)
		}
		up()
	}
	return nil
}

var errMissed = errors.New("a message went missing on the way")

// pending tells an empty stream from a dead consumer or a lost delivery.
func (c *collector) pending(ctx context.Context, consumer jetstream.Consumer) (bool, error) {
	info, err := consumer.Info(ctx)
	if err != nil {
		return false, err
	}
	if info.Delivered.Consumer != c.delivered {
		return false, errMissed
	}
	return info.NumPending > 0, nil
}

// fetch merges the messages that are waiting, up to fetchCount.
func (c *collector) fetch(consumer jetstream.Consumer) error {
	batch, err := consumer.FetchNoWait(fetchCount)
	if err != nil {
		return err
	}
	var lines []byte
	next := c.mark
	for msg := range batch.Messages() {
		meta, err := msg.Metadata()
		if err != nil {
			return err
		}
		if c.delivered++; meta.Sequence.Consumer != c.delivered {
			return errMissed
		}
		if next.Message > 0 && meta.Sequence.Stream > next.Message+1 {
			c.log.Warn("the stream dropped messages before they were collected; their records are still in the nodes' stores",
				"first", next.Message+1, "last", meta.Sequence.Stream-1)
		}
		lines = append(append(lines, msg.Data()...), '\n')
		next = store.Mark{Message: meta.Sequence.Stream, Sum: crc32.ChecksumIEEE(msg.Data())}
	}
	if len(lines) == 0 {
		return batch.Error()
	}
	merged, err := c.into.Merge(lines, next)
	if err != nil {
		return err
	}
	c.mark = next
	c.totals.Added += merged.Added
	c.totals.Repeated += merged.Repeated
	c.totals.Rejected += len(merged.Rejected)
	if len(merged.Rejected) > 0 {
		c.log.Warn("lines were set aside in the table named rejected", "count", len(merged.Rejected), "first", merged.Rejected[0])
	}
	return batch.Error()
}
