package trace

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace/capture"
	"example.com/msc-ah/internal/trace/packet"
)

// Read decodes a whole input, which it knows by its content: pcap, pcapng or
// hex, plain or in gzip. It passes on each message as soon as its bytes have come.
//
// A message that will not decode is no error: it has a Fault. The error is a
// *capture.DamageError if the input is cut short or corrupt part of the way through.
func (d *Decoder) Read(input io.Reader) error {
	in := bufio.NewReaderSize(input, capture.BufferSize)
	start, err := in.Peek(4)
	if capture.IsGzip(start) {
		unzipped, zipErr := gzip.NewReader(in)
		if zipErr != nil {
			return fmt.Errorf("reading the gzip header: %w", zipErr)
		}
		in = bufio.NewReaderSize(unzipped, capture.BufferSize)
		start, err = in.Peek(4)
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(start) == 0:
		return errors.New("the input is empty")
	}
	defer d.flush()
	if capture.Recognise(start) {
		return d.readCapture(capture.NewReader(in))
	}
	if err = d.readHex(in); errors.Is(err, text.ErrBinary) {
		return fmt.Errorf("not a pcap or pcapng capture, plain or in gzip, and not hex: %w", err)
	}
	return err
}

func (d *Decoder) readCapture(r *capture.Reader) error {
	var f capture.Frame
	unknown, anyKnown := map[capture.LinkType]bool{}, false
	for d.stop == nil {
		switch err := r.Next(&f); {
		case errors.Is(err, io.EOF) && !anyKnown && len(unknown) > 0:
			return errors.New(unknownLink(f.Link))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case d.frame(&f):
			anyKnown = true
			continue
		case !r.MixesLinks():
			return errors.New(unknownLink(f.Link))
		}
		at := &packet.Origin{Frame: f.Number, Time: f.Time}
		if unknown[f.Link] {
			(*handler)(d).Other(at, "link", fmt.Sprintf("link type %d", f.Link))
		} else {
			(*handler)(d).Fault(at, "link", 0, unknownLink(f.Link))
		}
		unknown[f.Link] = true
	}
	return d.stop
}

func unknownLink(t capture.LinkType) string {
	const firstUser, lastUser = 147, 162
	if t >= firstUser && t <= lastUser {
		return fmt.Sprintf("link type %d (USER%d) is not supported; if you know what it holds, relabel the file, as with editcap -T mtp3", t, t-firstUser)
	}
	return fmt.Sprintf("link type %d is not supported", t)
}
