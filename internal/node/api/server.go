// Package api is the HTTP control interface of a live process. openapi.json
// describes it.
package api

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	_ "embed"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/transport"
)

//go:embed openapi.json
var description []byte

const (
	// minToken is the length of the shortest token.
	minToken = 16
	// bodyTime is how long a request may take to arrive, and a reply to be read.
	bodyTime = time.Minute
	// stuckTime is how long the loop may go without a turn and still be healthy.
	stuckTime = 10 * time.Second
)

// ParseAddress checks HOST:PORT. With no host it is loopback.
func ParseAddress(s string) (string, error) {
	host, port, err := net.SplitHostPort(strings.TrimSuffix(strings.TrimPrefix(s, "http://"), "/"))
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return "", fmt.Errorf("%q is not HOST:PORT, such as 127.0.0.1:8041", s)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

// Server is a listening API.
type Server struct {
	listener net.Listener
	token    string
	http     http.Server
}

// Check refuses an address that other machines can reach, unless it has a token.
func Check(address, token string) error {
	address, err := ParseAddress(address)
	if err != nil {
		return err
	}
	host, _, _ := net.SplitHostPort(address)
	switch {
	case token == "" && !transport.IsLoopback(host):
		return fmt.Errorf("the API at %s can be reached from other machines, so it needs a token: give --token-file or set %s", address, TokenVariable)
	case token != "" && len(token) < minToken:
		return fmt.Errorf("the API token is too short: it needs %d characters", minToken)
	}
	return nil
}

// Listen checks the address, and binds it.
func Listen(address, token string) (*Server, error) {
	if err := Check(address, token); err != nil {
		return nil, err
	}
	address, _ = ParseAddress(address)
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	return &Server{listener: listener, token: token}, nil
}

// URL returns the base of the API.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() }

// Serve answers requests about a process, until Close.
func (s *Server) Serve(p *node.Process, log *slog.Logger) {
	mux := http.NewServeMux()
	for pattern, handle := range (handlers{p}).routes() {
		mux.Handle(pattern, handle)
	}
	s.http.Handler, s.http.ErrorLog = s.guard(mux), slog.NewLogLogger(log.Handler(), slog.LevelWarn)
	s.http.ReadHeaderTimeout, s.http.IdleTimeout, s.http.MaxHeaderBytes = 10*time.Second, 2*time.Minute, 16<<10
	s.http.ReadTimeout, s.http.WriteTimeout = bodyTime, bodyTime
	go func() {
		if err := s.http.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) && !errors.Is(err, net.ErrClosed) {
			log.Error("the API has stopped", "error", err)
		}
	}()
}

// Close gives the requests under way a moment to finish.
func (s *Server) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close()
	}
	_ = s.listener.Close() // already closed, unless Serve was never called
}

type handlers struct{ process *node.Process }

func (h handlers) routes() map[string]handler {
	metrics := promhttp.HandlerFor(h.process.Metrics(), promhttp.HandlerOpts{})
	return map[string]handler{
		"GET /healthz":                 h.health,
		"GET /readyz":                  h.readiness,
		"GET /metrics":                 func(w http.ResponseWriter, r *http.Request) error { metrics.ServeHTTP(w, r); return nil },
		"GET /openapi.json":            describe,
		"GET /v1/status":               h.status,
		"POST /v1/actions":             h.act,
		"GET /v1/calls":                h.calls,
		"GET /v1/parties/{name}":       h.party,
		"GET /v1/events":               h.events,
		"GET /v1/subscribers":          h.listSubscribers,
		"POST /v1/subscribers":         h.importSubscribers,
		"GET /v1/subscribers/{min}":    h.getSubscriber,
		"PUT /v1/subscribers/{min}":    h.putSubscriber,
		"DELETE /v1/subscribers/{min}": h.deleteSubscriber,
	}
}

// guard keeps out strangers and web pages. Without a token it also wants a
// loopback Host, since a page can make its own name resolve to this machine.
func (s *Server) guard(mux *http.ServeMux) http.Handler {
	crossOrigin := http.NewCrossOriginProtection()
	return handler(func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = strings.Trim(r.Host, "[]")
		}
		switch {
		case s.token == "" && !transport.IsLoopback(host):
			return failf(http.StatusForbidden, "without a token the API answers only to localhost or a loopback address")
		case crossOrigin.Check(r) != nil:
			return failf(http.StatusForbidden, "a request from another site is refused")
		case s.token != "" && r.URL.Path != "/healthz" && r.URL.Path != "/readyz" && !s.authorised(r):
			w.Header().Set("WWW-Authenticate", "Bearer")
			return failf(http.StatusUnauthorized, "send the token as Authorization: Bearer TOKEN")
		case r.URL.Path == "/":
			return failf(http.StatusNotFound, "this is the API of msc-ah; /openapi.json describes it")
		}
		mux.ServeHTTP(w, r)
		return nil
	})
}

func (s *Server) authorised(r *http.Request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	got, want := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(s.token))
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1 && strings.EqualFold(scheme, "Bearer")
}

func describe(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", jsonType)
	_, _ = w.Write(description) // a client that has gone needs no reply
	return nil
}

type probe struct {
	Status string `json:"status"`
}

func (h handlers) health(w http.ResponseWriter, _ *http.Request) error {
	if age := time.Since(h.process.LastStatus().Time); age > stuckTime {
		return failf(http.StatusServiceUnavailable, "the event loop has not turned for %v", age.Round(time.Second))
	}
	return reply(w, http.StatusOK, probe{"ok"})
}

// readiness needs no token, so it leaves the reason, which may name a file, to the status.
func (h handlers) readiness(w http.ResponseWriter, r *http.Request) error {
	if !h.process.LastStatus().Ready {
		return failf(http.StatusServiceUnavailable, "new calls are refused; /v1/status says why")
	}
	return h.health(w, r)
}

func (h handlers) status(w http.ResponseWriter, r *http.Request) error {
	status, err := h.process.Status(r.Context())
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, status)
}
