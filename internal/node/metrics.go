package node

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

type metrics struct {
	registry                    *prometheus.Registry
	messages, records, problems *prometheus.CounterVec
	flashes                     prometheus.Histogram
	// byName saves the loop a hash and a lock for each message.
	byName map[string]prometheus.Counter
}

func newMetrics(p *Process) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), gauges{p})
	with := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &metrics{
		registry: registry, byName: map[string]prometheus.Counter{},
		messages: counter("mscah_messages_sent_total", "Messages that the local nodes have sent.", "name"),
		records:  counter("mscah_records_total", "Call records made.", "type", "outcome"),
		problems: counter("mscah_problems_total", "Failures recovered from, and input refused.", "kind"),
		flashes: with.NewHistogram(prometheus.HistogramOpts{
			Name: "mscah_flash_request_seconds", Help: "Time from a FlashRequest to its reply, at the serving MSC.",
			Buckets: []float64{.001, .002, .005, .01, .02, .05, .1, .5, 2, 15},
		}),
	}
}

// maxMessageNames bounds the label, as a peer can choose the name of a reply.
const maxMessageNames = 512

func (m *metrics) message(name string) prometheus.Counter {
	counter := m.byName[name]
	if counter == nil && len(m.byName) >= maxMessageNames {
		return m.messages.WithLabelValues("other")
	}
	if counter == nil {
		counter = m.messages.WithLabelValues(name)
		m.byName[name] = counter
	}
	return counter
}

// Metrics returns the process's Prometheus metrics.
func (p *Process) Metrics() prometheus.Gatherer { return p.metrics.registry }

// gauges reads the last status, so that a scrape never waits for the loop.
type gauges struct{ *Process }

// Describe describes nothing, which leaves the collector unchecked.
func (gauges) Describe(chan<- *prometheus.Desc) {}

func (g gauges) Collect(out chan<- prometheus.Metric) {
	emit := func(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, labels), kind, value)
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	status, disk := g.LastStatus(), g.store.Stats()
	emit(gauge, "mscah_ready", "1 while new calls are taken.", oneIf(status.Ready), nil)
	emit(counter, "mscah_m3ua_received_total", "DATA messages received.", float64(status.counts.Received), nil)
	emit(counter, "mscah_m3ua_sent_total", "DATA messages sent.", float64(status.counts.Sent), nil)
	emit(counter, "mscah_associations_opened_total", "Associations opened, by either end.", float64(status.counts.Opened), nil)
	emit(counter, "mscah_store_commits_total", "Commits of the record store.", float64(disk.Commits), nil)
	emit(counter, "mscah_store_failures_total", "Commits that failed.", float64(disk.Failures), nil)
	emit(gauge, "mscah_store_queued", "Records that are not on disk yet.", float64(disk.Queued), nil)
	states := map[string]int{"active": 0, "inactive": 0, "down": 0, "connecting": 0} // a series must not come and go
	for _, a := range status.Associations {
		states[a.State]++
	}
	for state, n := range states {
		emit(gauge, "mscah_associations", "Associations, by state.", float64(n), prometheus.Labels{"state": state})
	}
	for _, n := range status.Nodes {
		r := n.Resources
		if r == nil {
			emit(gauge, "mscah_node_reachable", "1 while a remote node has a route.", oneIf(n.Reachable), prometheus.Labels{"node": n.Name})
			continue
		}
		for kind, count := range map[string]int{
			"calls": r.Calls, "channels": r.Channels, "trunks": r.Trunks, "circuits": r.Circuits, "transactions": r.Transactions, "timers": r.Timers,
		} {
			emit(gauge, "mscah_resources", "What a local node holds for its calls.", float64(count), prometheus.Labels{"node": n.Name, "kind": kind})
		}
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
