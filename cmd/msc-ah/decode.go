package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/msc-ah/ansi41"
	"example.com/msc-ah/call"
	"example.com/msc-ah/internal/ber"
	"example.com/msc-ah/internal/report"
	"example.com/msc-ah/internal/text"
	"example.com/msc-ah/internal/trace"
	"example.com/msc-ah/internal/trace/decode"
	"example.com/msc-ah/internal/trace/view"
)

func init() { register(newDecodeCommand) }

type decodeFlags struct {
	job                      decode.Job
	json, verbose, mask      bool
	frt                      time.Duration
	html, ladder, standard   string
	mins, operations, points []string
	since, until             string
	tag                      uint32
	invoke, retrieve         uint8
	invokeCode, retrieveCode ansi41.Number
}

func newDecodeCommand() *cobra.Command {
	var f decodeFlags
	cmd := &cobra.Command{
		Use:   "decode [FILE...]",
		Short: "Decode captures or hex, and rebuild the calls in them",
		Long: `Decode pcap or pcapng captures, or messages in hex, plain or in gzip. The format, the
link layer and the variant of SS7 are worked out from the bytes. With no FILE, or with -,
standard input is read, and each message is printed as it comes.

Exit status: 1 if a message would not decode, a file is cut short, or --calls finds
a violation; 2 if a file is unreadable.`,
		Example: `  msc-ah decode trace.pcapng
  msc-ah decode --calls trace.pcap.gz
  msc-ah decode -V --min 2125550101 --operation FlashRequest trace.pcap
  msc-ah decode --json --mask trace.pcap > shareable.jsonl
  echo e40fc70400000001e807ea05cf0101f200 | msc-ah decode -V
  tcpdump -U -w - sctp | msc-ah decode`,
		RunE: f.run,
	}
	flags, points := cmd.Flags(), call.CodePoints{}.WithDefaults()
	flags.SortFlags = false
	flags.BoolVarP(&f.verbose, "verbose", "V", false, "show every field of each message")
	flags.BoolVar(&f.json, "json", false, "write JSON Lines")
	flags.BoolVar(&f.job.Calls, "calls", false, "rebuild each call across its handoffs, and audit it")
	flags.BoolVar(&f.job.Stats, "stats", false, "sum up by operation: counts, errors, unanswered, latency")
	flags.StringVar(&f.ladder, "ladder", "", "draw a ladder; --ladder=`FORMAT` takes text, mermaid or svg")
	flags.Lookup("ladder").NoOptDefVal = string(decode.TextLadder)
	flags.StringVar(&f.html, "html", "", "also write the calls as a self-contained page to `FILE`")
	flags.StringSliceVar(&f.mins, "min", nil, "keep the transactions or calls of this `MIN`")
	flags.StringSliceVar(&f.operations, "operation", nil, "keep this operation or ISUP message, by `NAME` or specifier")
	flags.StringSliceVar(&f.points, "point-code", nil, "keep what goes to or from this `PC`, as 1-1-3 or one number")
	flags.StringVar(&f.since, "since", "", "keep what comes from this `TIME`: 2026-01-31T09:30:00Z, 09:30:00 (UTC), or 90s from the start")
	flags.StringVar(&f.until, "until", "", "keep what comes up to this `TIME`")
	flags.BoolVar(&f.job.Criteria.Background, "all", false, "also list acknowledgements, retransmissions and traffic that is not signalling")
	flags.BoolVar(&f.mask, "mask", false, "replace subscribers' identities by pseudonyms, and blank keys")
	flags.StringVar(&f.standard, "standard", "auto", "force the `VARIANT` of MTP3, SCCP and ISUP: ansi, itu or japan")
	flags.Uint32Var(&f.tag, "ah-tag", uint32(points.Tag), "provisional tag `NUMBER` of CDMA_FeatureIndicator")
	flags.Uint8Var(&f.invoke, "ah-invoke", uint8(points.Invoke), "its `VALUE` that invokes Answer Hold")
	flags.Uint8Var(&f.retrieve, "ah-retrieve", uint8(points.Retrieve), "its `VALUE` that retrieves the call")
	flags.TextVar(&f.invokeCode, "ah-invoke-code", points.InvokeCode, "feature `CODE` that invokes Answer Hold")
	flags.TextVar(&f.retrieveCode, "ah-retrieve-code", points.RetrieveCode, "feature `CODE` that retrieves the call")
	flags.DurationVar(&f.frt, "frt", call.Timers{}.Get(call.FRT), "how long the audit lets a FlashRequest wait for its answer")
	cmd.MarkFlagsMutuallyExclusive("calls", "stats")
	cmd.MarkFlagsMutuallyExclusive("json", "ladder")
	return cmd
}

func (f *decodeFlags) run(cmd *cobra.Command, paths []string) error {
	job := &f.job
	if err := errors.Join(f.readFilters(), f.readOptions(), f.readFormat()); err != nil {
		return err
	}
	job.Paths, job.Stdin, job.Stdout, job.Stderr = paths, cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	if len(paths) == 0 {
		job.Paths = []string{"-"}
	}
	job.StdoutIsTerminal, job.StderrIsTerminal = isTerminal(job.Stdout), isTerminal(job.Stderr)
	if in, ok := job.Stdin.(*os.File); ok && len(paths) == 0 && isTerminal(in) {
		fmt.Fprintln(job.Stderr, "Paste hex, and end the input with Ctrl-D; or name a file.")
	}
	if f.html == "-" {
		job.Stdout = io.Discard
	}
	if job.Page == nil && job.Ladder == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(decode.HeapGoal)
	}
	clean, err := decode.Run(*job)
	if job.Page != nil && job.Page.Title != "" {
		err = errors.Join(err, writeFile(cmd, f.html, job.Page.WriteHTML))
	}
	if err == nil && !clean {
		return errFailed
	}
	return err
}

func (f *decodeFlags) readFilters() error {
	c := &f.job.Criteria
	moment := func(m *view.Moment) func(string) error {
		return func(s string) (err error) {
			if s != "" {
				*m, err = view.ParseMoment(s)
			}
			return err
		}
	}
	return errors.Join(eachValue("min", c.AddMIN, f.mins...), eachValue("operation", c.AddOperation, f.operations...),
		eachValue("point-code", c.AddPointCode, f.points...),
		eachValue("since", moment(&c.Since), f.since), eachValue("until", moment(&c.Until), f.until))
}

func eachValue(flag string, add func(string) error, values ...string) error {
	for _, value := range values {
		if err := add(strings.TrimSpace(value)); err != nil {
			return fmt.Errorf("--%s: %w", flag, err)
		}
	}
	return nil
}

func (f *decodeFlags) readOptions() error {
	standards := map[string]trace.Standard{"auto": trace.Auto, "ansi": trace.ANSI, "itu": trace.ITU, "japan": trace.Japan}
	standard, known := standards[strings.ToLower(f.standard)]
	if !known {
		return text.Unknown("standard", f.standard, slices.Sorted(maps.Keys(standards)))
	}
	o := &f.job.Options
	if o.Standard = standard; f.mask {
		o.Mask = trace.NewMask()
	}
	if f.tag == 0 || f.tag > ber.MaxTagNumber || f.invoke == 0 || f.retrieve == 0 {
		return fmt.Errorf("--ah-tag is from 1 to %d, and --ah-invoke and --ah-retrieve from 1 to 255", ber.MaxTagNumber)
	}
	o.CodePoints = call.CodePoints{
		Tag: ansi41.Tag(f.tag), Invoke: ansi41.CDMAFeatureIndicator(f.invoke), Retrieve: ansi41.CDMAFeatureIndicator(f.retrieve),
		InvokeCode: f.invokeCode, RetrieveCode: f.retrieveCode,
	}
	f.job.Timers = call.Timers{call.FRT: f.frt}
	return call.Options{CodePoints: o.CodePoints, Timers: f.job.Timers}.Validate()
}

func (f *decodeFlags) readFormat() error {
	switch {
	case f.json:
		f.job.Format = view.JSON
	case f.verbose:
		f.job.Format = view.Trees
	}
	formats := []decode.LadderFormat{decode.TextLadder, decode.MermaidLadder, decode.SVGLadder}
	if f.job.Ladder = decode.LadderFormat(strings.ToLower(f.ladder)); f.ladder != "" && !slices.Contains(formats, f.job.Ladder) {
		return text.Unknown("ladder format", f.ladder, formats)
	}
	if f.job.Calls && f.ladder != "" && f.job.Ladder != decode.TextLadder {
		return errors.New("--calls draws its ladders as text; use --html for pictures of calls, or --ladder with a filter")
	}
	if f.html == "" {
		return nil
	}
	f.job.Page = &report.Page{}
	return decode.CheckOutput(f.html)
}
