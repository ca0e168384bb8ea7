package main

import "github.com/spf13/cobra"

var completionExamples = map[string]string{
	"bash":       "  source <(msc-ah completion bash)",
	"zsh":        `  msc-ah completion zsh > "${fpath[1]}/_msc-ah"`,
	"fish":       "  msc-ah completion fish | source",
	"powershell": "  msc-ah completion powershell | Out-String | Invoke-Expression",
}

// addBuiltinCommands adds cobra's help and completion commands, with examples.
func addBuiltinCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  msc-ah help run"
		case "completion":
			cmd.Example = completionExamples["bash"] + "\n" + completionExamples["zsh"]
			// Without something to run, cobra answers an unknown shell with help and status 0.
			cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
			for _, shell := range cmd.Commands() {
				shell.Example = completionExamples[shell.Name()]
			}
		}
	}
}
