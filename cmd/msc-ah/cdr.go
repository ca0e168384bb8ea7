package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.com/msc-ah/cdr"
	"example.com/msc-ah/internal/ledger"
	"example.com/msc-ah/internal/store"
	"example.com/msc-ah/internal/text"
)

func init() { register(newCDRCommand) }

// cdrTable is the format for people to read.
const cdrTable cdr.Format = "table"

const cdrPaths = `A PATH is a data folder, one node's store in it (.db), a file of JSON Lines, or - for
standard input. With none, it reads the folder ` + store.DefaultDir + `. The nodes may be running.`

func newCDRCommand() *cobra.Command {
	cmd := newCDRListCommand()
	cmd.Use, cmd.Short = "cdr [PATH...]", "List, sum, export and collect stored call records"
	cmd.Long = "List, sum, export and collect stored call records. With no subcommand, it lists them.\n\n" + cdrPaths
	cmd.Example = `  msc-ah cdr --min 212-555-0101 --since 1h
  msc-ah cdr sum --data /var/lib/msc-ah
  msc-ah cdr export -o january.csv --since 2025-01-01 --until 2025-02-01
  msc-ah cdr collect --nats nats://127.0.0.1:4222 --data billing`
	cmd.AddCommand(newCDRListCommand(), newCDRSumCommand(), newCDRExportCommand(), newCDRCollectCommand())
	return cmd
}

func newCDRListCommand() *cobra.Command {
	return cdrReader(&cobra.Command{
		Use: "list", Short: "List records",
		Example: `  msc-ah cdr list --type ah-usage --outcome abandoned,interrupted
  msc-ah cdr list --json calls.jsonl`,
	}, cdrTable, writeCDRs)
}

func newCDRExportCommand() *cobra.Command {
	return cdrReader(&cobra.Command{
		Use: "export", Short: "Write records as JSON Lines or CSV",
		Example: `  msc-ah cdr export -o records.csv
  msc-ah cdr export --format csv --type call --since 24h`,
	}, cdr.JSONLines, writeCDRs)
}

func newCDRSumCommand() *cobra.Command {
	return cdrReader(&cobra.Command{
		Use: "sum", Short: "Sum calls and holds by subscriber",
		Example: `  msc-ah cdr sum --since 2025-01-01
  msc-ah cdr sum -o usage.csv`,
	}, cdrTable, func(w io.Writer, list ledger.Records, format cdr.Format) (int, error) {
		sums, err := ledger.Sum(list)
		if err != nil {
			return 0, err
		} else if format == cdrTable {
			return len(sums.Each), sums.WriteTable(w)
		}
		return len(sums.Each), sums.Write(w, format)
	})
}

func writeCDRs(w io.Writer, list ledger.Records, format cdr.Format) (int, error) {
	if format == cdrTable {
		return ledger.WriteTable(w, list)
	}
	return ledger.Export(w, list, format)
}

// cdrFlags are the flags of the subcommands that read records.
type cdrFlags struct {
	query          ledger.Query
	data           []string
	output, format string
	json           bool
}

// cdrReader completes a subcommand that reads records. Write returns how many lines it had.
func cdrReader(cmd *cobra.Command, usual cdr.Format, write func(io.Writer, ledger.Records, cdr.Format) (int, error)) *cobra.Command {
	var o cdrFlags
	f := cmd.Flags()
	f.StringArrayVar(&o.data, "data", nil, "read the data `folder` of 'msc-ah serve'")
	f.StringSliceVar(&o.query.Types, "type", nil, "only these `types`: ah-invocation, ah-usage, call, hold")
	f.StringSliceVar(&o.query.Outcomes, "outcome", nil, "only these `outcomes`, such as retrieved or abandoned")
	f.StringSliceVar(&o.query.MINs, "min", nil, "only these `MINs`")
	f.StringArrayVar(&o.query.Numbers, "number", nil, "only this calling or called `party`")
	f.StringSliceVar(&o.query.BillingIDs, "billing-id", nil, "only the calls with these `IDs`, in every segment")
	f.StringVar(&o.query.Since, "since", "", "only what started at or after a UTC date, a `time`, or a time ago such as 90m")
	f.StringVar(&o.query.Until, "until", "", "only what started before this `time`")
	f.StringVarP(&o.output, "output", "o", "-", "write to a .jsonl or .csv `file`")
	f.StringVar(&o.format, "format", "", "write this `format`: table, jsonl or csv (default "+string(usual)+")")
	f.BoolVar(&o.json, "json", false, "the same as --format jsonl")
	cmd.MarkFlagsMutuallyExclusive("json", "format")
	cmd.Use, cmd.Long, cmd.Args = cmd.Use+" [PATH...]", cmd.Short+".\n\n"+cdrPaths, cobra.ArbitraryArgs
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		format, formatErr := o.chooseFormat(usual)
		filter, filterErr := o.query.Compile(time.Now())
		files, filesErr := o.files(cmd, args)
		if err := cmp.Or(formatErr, filterErr, filesErr); err != nil {
			return err
		}
		return writeFile(cmd, o.output, func(w io.Writer) error {
			n, err := write(w, ledger.Read(files, cmd.InOrStdin(), filter), format)
			if n == 0 && err == nil {
				cmd.PrintErrln("no records match")
			}
			return err
		})
	}
	return cmd
}

func (o *cdrFlags) chooseFormat(usual cdr.Format) (cdr.Format, error) {
	switch format := cdr.Format(strings.ToLower(o.format)); {
	case o.json || format == "json":
		return cdr.JSONLines, nil
	case format == cdrTable || format == cdr.JSONLines || format == cdr.CSV:
		return format, nil
	case format != "":
		return "", text.Unknown("format", o.format, []cdr.Format{cdrTable, cdr.JSONLines, cdr.CSV})
	case o.output != "-":
		return cdr.FormatOf(o.output)
	}
	return usual, nil
}

// files returns the files to read, and makes sure that the output is none of them.
func (o *cdrFlags) files(cmd *cobra.Command, args []string) ([]string, error) {
	paths := append(args, o.data...)
	if len(paths) == 0 {
		paths = []string{store.DefaultDir}
	}
	files, err := ledger.Files(paths)
	if err != nil && len(args) > 0 {
		cmd.SuggestionsMinimumDistance = 2
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return nil, text.Unknown("subcommand", args[0], near)
		}
	}
	output, _ := os.Stat(o.output)
	for _, path := range files {
		if input, _ := os.Stat(path); os.SameFile(input, output) {
			return nil, fmt.Errorf("%s is being read, so it cannot be the output", path)
		}
	}
	return files, err
}
