package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"example.com/msc-ah/internal/node"
	"example.com/msc-ah/internal/node/api"
	"example.com/msc-ah/internal/node/settings"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/internal/subscribers"
	"example.com/msc-ah/internal/text"
)

func init() { register(newServeCommand) }

// serveAccesses lets other files add accesses. Each adds its flags to the command,
// and returns a function that gives its access, or nil if the flags ask for none.
var serveAccesses []func(*cobra.Command) func(*node.Config) (node.Access, error)

type serveFlags struct {
	settings.Flags
	drain               time.Duration
	check               bool
	subscribers         string
	logLevel, logFormat string
	accesses            []func(*node.Config) (node.Access, error)
}

func newServeCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run live nodes over M3UA, with an HTTP API and durable records",
		Long: `Runs nodes of the network on the real clock. With no flags it runs the whole default
network on loopback, with a few subscribers, and prints what to try next.

With --node it runs only those nodes, and reaches the others over M3UA: by the links that
it is given, or over the association on which a peer wrote.

SIGTERM or Ctrl-C refuses new calls, lets the others go on for the drain time, and closes
what is left with the outcome "shutdown". A second signal skips the wait.`,
		Example: `  msc-ah serve
  msc-ah serve --node hlr --listen tcp://127.0.0.1:2905
  msc-ah serve --node home,a,b --connect hlr=tcp://127.0.0.1:2905 --pcap live.pcap
  msc-ah serve --config lab.yaml --node a --data /var/lib/msc-ah`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("drain") {
				f.Drain = &f.drain
			}
			return f.serve(cmd)
		},
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&f.Nodes, "node", nil, "run only the node with this `name`; repeat it for more")
	flags.StringVar(&f.Config, "config", "", "read this YAML `file`")
	flags.StringVar(&f.Data, "data", "", "keep records and subscribers in this `folder` (default "+store.DefaultDir+")")
	flags.StringArrayVar(&f.Listen, "listen", nil, "accept M3UA at this `URL`, tcp://HOST:PORT or sctp://HOST:PORT (default "+settings.DefaultListen.String()+", or a free port)")
	flags.StringArrayVar(&f.Connect, "connect", nil, "open M3UA to `[NODE,...=]URL`; with no node it is the route to all others")
	flags.StringArrayVar(&f.Permit, "permit", nil, "let this IP `address` or range connect (default loopback only)")
	flags.StringVar(&f.API, "api", "", "serve the HTTP API at `HOST:PORT` (default "+settings.DefaultAPI+", or a free port)")
	flags.StringVar(&f.TokenFile, "token-file", "", "read the API's token from this `file` (default $"+api.TokenVariable+")")
	flags.StringVar(&f.subscribers, "subscribers", "", "import this CSV `file` at the start")
	flags.StringVar(&f.Pcap, "pcap", "", "write the process's own traffic to this `file`")
	flags.StringVar(&f.NATS, "nats", "", "also ship records to the JetStream at this `URL`")
	flags.DurationVar(&f.drain, "drain", settings.DefaultDrain, "how long calls may go on after SIGTERM")
	flags.BoolVar(&f.check, "check", false, "check the configuration, and start nothing")
	flags.StringVar(&f.logLevel, "log-level", "info", "log from this `level` up: debug, info, warn or error")
	flags.StringVar(&f.logFormat, "log-format", "text", "log in this `format`: text or json")
	for _, addFlags := range serveAccesses {
		f.accesses = append(f.accesses, addFlags(cmd))
	}
	return cmd
}

func (f *serveFlags) logger(w io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, text.Unknown("log level", f.logLevel, []string{"debug", "info", "warn", "error"})
	}
	options := &slog.HandlerOptions{Level: level}
	switch strings.ToLower(f.logFormat) {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, text.Unknown("log format", f.logFormat, []string{"text", "json"})
}

// plan reads and checks all that the flags name.
func (f *serveFlags) plan(stderr io.Writer) (plan settings.Plan, err error) {
	if plan, err = f.Plan(); err != nil {
		return plan, err
	}
	if plan.Process.Log, err = f.logger(stderr); err != nil {
		return plan, err
	}
	for _, build := range f.accesses {
		access, err := build(&plan.Process)
		if err != nil {
			return plan, err
		}
		if access != nil {
			plan.Process.Accesses = append(plan.Process.Accesses, access)
		}
	}
	if f.subscribers != "" {
		if plan.Process.Import, err = subscribers.ReadFile(f.subscribers); err != nil {
			return plan, err
		}
	}
	return plan, plan.Check()
}

func (f *serveFlags) serve(cmd *cobra.Command) error {
	plan, err := f.plan(cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	if f.check {
		fmt.Fprintln(cmd.OutOrStdout(), "The configuration is valid.")
		return nil
	}
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	signal.Ignore(syscall.SIGPIPE) // losing the reader of the log must not drop the calls

	process, server, err := plan.Start()
	if err != nil {
		return err
	}
	defer server.Close()
	if err = writeBuffered(cmd.OutOrStdout(), func(w io.Writer) error { return welcome(w, process, server.URL(), &plan) }); err != nil {
		process.Hurry()
	}
	for _, stop := range []func(){process.Stop, process.Hurry} {
		select {
		case <-signals:
			stop()
		case <-process.Done():
		}
	}
	return errors.Join(err, process.Wait())
}

// welcome says where the process listens. Scripts may read its first lines.
func welcome(w io.Writer, process *node.Process, url string, plan *settings.Plan) error {
	status, whole := process.LastStatus(), true
	for _, n := range status.Nodes {
		if whole = whole && n.Local; n.Local {
			fmt.Fprintf(w, "node     %s, point code %v\n", n.Name, n.PointCode)
		}
	}
	for _, listen := range status.Listen {
		fmt.Fprintf(w, "m3ua     %s\n", listen)
	}
	for _, access := range status.Accesses {
		fmt.Fprintf(w, "access   %s for %s\n", text.Safe(access.Address), access.Node)
	}
	fmt.Fprintf(w, "data     %s\napi      %s\n\nTry, in another terminal:\n", text.Safe(plan.Process.Data), url)
	curl := "curl -s"
	if plan.Token != "" {
		curl += ` -H "Authorization: Bearer $` + api.TokenVariable + `"`
	}
	if whole && plan.Seeded {
		for _, step := range []string{"alice calls bob", "bob hands off to b", "bob answer-holds", "bob retrieves", "alice hangs up"} {
			fmt.Fprintf(w, "  %s %s/v1/actions -H Content-Type:application/json -d '{\"step\":%q}'\n", curl, url, step)
		}
	}
	for _, path := range []string{"/v1/calls", "/v1/status", "/v1/events -N", "/openapi.json"} {
		fmt.Fprintf(w, "  %s %s%s\n", curl, url, path)
	}
	_, err := fmt.Fprintf(w, "  msc-ah cdr list --data %s\n", text.Safe(plan.Process.Data))
	return err
}
