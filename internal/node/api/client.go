package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"example.com/msc-ah/internal/node"
)

// Client talks to the API of a process.
type Client struct {
	// URL is the base, such as http://127.0.0.1:8041.
	URL   string
	token string
	http  http.Client
}

// requestTime is how long a client waits for a reply to begin.
const requestTime = time.Minute

// NewClient returns a client of the API at HOST:PORT. The token may be empty.
func NewClient(address, token string) (*Client, error) {
	address, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 64, DisableCompression: true, ResponseHeaderTimeout: requestTime}
	return &Client{URL: "http://" + address, token: token, http: http.Client{Transport: transport}}, nil
}

// Close drops the idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

func (c *Client) open(ctx context.Context, method, path string, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if body != nil {
		request.Header.Set("Content-Type", jsonType)
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	return c.http.Do(request)
}

// fetch returns the body of a reply, and with it an error if it is not a success.
func (c *Client) fetch(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	const maxReply = 64 << 20
	response, err := c.open(ctx, method, path, body)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(response.Body, maxReply))
	if err = errors.Join(err, response.Body.Close()); err == nil && response.StatusCode/100 != 2 {
		var failure Failure
		_ = json.Unmarshal(content, &failure) // the status says enough without it
		err = fmt.Errorf("%s%s: %s %s", c.URL, path, response.Status, failure.Error)
	}
	return content, err
}

// Get reads a resource.
func Get[T any](ctx context.Context, c *Client, path string) (resource T, err error) {
	content, err := c.fetch(ctx, http.MethodGet, path, nil)
	if err == nil {
		err = json.Unmarshal(content, &resource)
	}
	return resource, err
}

// Status returns the status of the process.
func (c *Client) Status(ctx context.Context) (node.Status, error) {
	return Get[node.Status](ctx, c, "/v1/status")
}

// Act carries out steps. If some fail, it returns them beside the error.
func (c *Client) Act(ctx context.Context, steps ...string) ([]FailedStep, error) {
	body, err := json.Marshal(Actions{Steps: steps})
	if err != nil {
		return nil, err
	}
	var outcome Outcome
	content, err := c.fetch(ctx, http.MethodPost, "/v1/actions", body)
	if err != nil {
		_ = json.Unmarshal(content, &outcome) // with none listed, all have failed
	}
	return outcome.Failed, err
}

// Import adds or replaces subscribers.
func (c *Client) Import(ctx context.Context, list []Subscriber) error {
	body, err := json.Marshal(list)
	if err == nil {
		_, err = c.fetch(ctx, http.MethodPost, "/v1/subscribers", body)
	}
	return err
}

// Metrics returns each sample by its name and labels, as Prometheus writes them.
func (c *Client) Metrics(ctx context.Context) (map[string]float64, error) {
	content, err := c.fetch(ctx, http.MethodGet, "/metrics", nil)
	samples := map[string]float64{}
	for line := range strings.Lines(string(content)) {
		space := strings.LastIndexByte(line, ' ')
		if value, err := strconv.ParseFloat(strings.TrimSpace(line[space+1:]), 64); err == nil && space > 0 && line[0] != '#' {
			samples[line[:space]] = value
		}
	}
	return samples, err
}

// Stream is an open stream of events.
type Stream struct {
	io.Closer
	decoder *json.Decoder
}

// Events opens a stream of the kinds named, with commas between.
func (c *Client) Events(ctx context.Context, kinds string) (*Stream, error) {
	response, err := c.open(ctx, http.MethodGet, "/v1/events?kind="+kinds, nil)
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		return nil, errors.Join(fmt.Errorf("%s/v1/events: %s", c.URL, response.Status), response.Body.Close())
	}
	return &Stream{response.Body, json.NewDecoder(response.Body)}, nil
}

// Next waits for an event.
func (s *Stream) Next() (e node.Event, err error) {
	err = s.decoder.Decode(&e)
	return e, err
}
