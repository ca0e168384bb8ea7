package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/text"
)

const (
	jsonType = "application/json"
	csvType  = "text/csv"
	// maxBody is the size of the largest body, but for an import.
	maxBody = 1 << 20
)

// Failure is the body of a reply that is not a success.
type Failure struct {
	Error string `json:"error"`
}

type statusError struct {
	error
	status int
}

func failf(status int, format string, args ...any) error {
	return statusError{fmt.Errorf(format, args...), status}
}

// statusOf takes an error to be the request's fault unless it says otherwise.
func statusOf(err error) int {
	if known, ok := errors.AsType[statusError](err); ok {
		return known.status
	}
	for _, unavailable := range []error{node.ErrUnavailable, node.ErrStopped, node.ErrTooManyWatches, context.Canceled} {
		if errors.Is(err, unavailable) {
			return http.StatusServiceUnavailable
		}
	}
	if errors.Is(err, text.ErrTooLarge) {
		return http.StatusRequestEntityTooLarge
	}
	return http.StatusUnprocessableEntity
}

// handler returns an error only before it has written anything.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if err := h(w, r); err != nil {
		_ = reply(w, statusOf(err), Failure{err.Error()}) // a string always encodes
	}
}

func reply[T any](w http.ResponseWriter, status int, body T) error {
	encoded, err := json.Marshal(body)
	if err != nil {
		return statusError{err, http.StatusInternalServerError}
	}
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(status)
	_, _ = w.Write(append(encoded, '\n')) // a client that has gone needs no reply
	return nil
}

func mediaType(r *http.Request) string {
	media, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	return media
}

// readJSON wants the JSON media type, which no web page can send to another site
// without leave.
func readJSON[T any](r *http.Request, limit int64, into *T) error {
	if mediaType(r) != jsonType {
		return failf(http.StatusUnsupportedMediaType, "send Content-Type: %s", jsonType)
	}
	body, err := text.Read(r.Body, limit)
	if errors.Is(err, text.ErrTooLarge) {
		return err
	}
	if err == nil {
		err = decodeStrictly([]byte(body), into)
	}
	if err != nil {
		return statusError{err, http.StatusBadRequest}
	}
	return nil
}

func decodeStrictly[T any](body []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		kind, _, _ := strings.Cut(wrong.Value, " ")
		return fmt.Errorf("offset %d: a JSON %s does not belong at %q", wrong.Offset, kind, "."+wrong.Field)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("offset %d: %w", syntax.Offset, err)
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the JSON ends early")
	case err == nil && len(bytes.TrimSpace(body[decoder.InputOffset():])) > 0:
		return fmt.Errorf("offset %d: more follows the JSON value", decoder.InputOffset())
	}
	return err
}
