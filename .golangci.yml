version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - gocognit
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - wastedassign
  settings:
    errcheck:
      # Writes to a terminal or a buffer are checked once, at the flush.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: package-comments
        - name: error-return
        - name: indent-error-flow
        - name: receiver-naming
        - name: var-declaration
    forbidigo:
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|NewTimer|NewTicker|Tick)$
          msg: the engine reads no clock; the time comes in with each event
    # Imports point down the layers of docs/architecture.md, never up.
    depguard:
      rules:
        wire:
          files: ["**/ss7/**", "**/ansi41/**", "**/internal/ber/**", "**/internal/dict/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - example.com/msc-ah/ss7
            - example.com/msc-ah/ansi41
            - example.com/msc-ah/internal/ber
            - example.com/msc-ah/internal/dict
        model:
          files: ["**/call/*.go", "**/features/*.go", "**/cdr/*.go", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/hashicorp/go-memdb
            - example.com/msc-ah/ss7
            - example.com/msc-ah/ansi41
            - example.com/msc-ah/call
            - example.com/msc-ah/cdr$
            - example.com/msc-ah/features
            - example.com/msc-ah/internal/text$
        tasks:
          files: ["**/alerting/*.go", "**/flashreq/*.go", "**/handoff/*.go", "**/internal/engine/**", "!$test"]
          list-mode: strict
          allow:
            - $gostd
            - example.com/msc-ah/ss7
            - example.com/msc-ah/ansi41
            - example.com/msc-ah/call
            - example.com/msc-ah/cdr$
            - example.com/msc-ah/features
            - example.com/msc-ah/flashreq
            - example.com/msc-ah/handoff
            - example.com/msc-ah/internal/dict
            - example.com/msc-ah/internal/engine
        roles:
          files: ["**/msc/*.go", "**/internal/hlr/*.go", "**/hold/**", "!$test"]
          deny:
            - {pkg: example.com/msc-ah/internal/store, desc: the engine links no database}
            - {pkg: example.com/msc-ah/internal/ship, desc: the engine links no broker}
            - {pkg: example.com/msc-ah/internal/sim, desc: a role does not know its driver}
            - {pkg: example.com/msc-ah/internal/node, desc: a role does not know its driver}
            - {pkg: example.com/msc-ah/internal/scenario, desc: a role does not know its driver}
            - {pkg: example.com/msc-ah/internal/explore, desc: a role does not know its driver}
            - {pkg: example.com/msc-ah/internal/report, desc: a role does not know its driver}
            - {pkg: example.com/msc-ah/internal/trace, desc: a role does not know its driver}
            - {pkg: math/rand, desc: the engine reads no random source}
            - {pkg: crypto/rand, desc: the engine reads no random source}
  exclusions:
    rules:
      - linters: [forbidigo]
        path-except: ^(ss7|ansi41|call|features|alerting|flashreq|handoff|msc|hold|internal/(ber|engine|hlr|sim|sip/(message|ua|server|phone)))/
      - linters: [forbidigo]
        path: _test\.go$
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
