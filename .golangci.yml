version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - godox
    - intrange
    - makezero
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - thelper
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    # Imports flow one way, in the order of docs/architecture.md. Each folder may use only what its rule allows.
    depguard:
      rules:
        base:
          files: ["**/internal/base/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
        geo:
          files: ["**/internal/geo/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
        read:
          files: ["**/internal/read/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/read
        travel:
          files: ["**/internal/travel/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/travel
        field:
          files: ["**/internal/field/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/field
            - github.com/lipp-planner/lipp/mission
        problem:
          files: ["**/internal/problem/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo$
            - github.com/lipp-planner/lipp/internal/travel$
            - github.com/lipp-planner/lipp/internal/field/gp
            - github.com/lipp-planner/lipp/internal/problem
        solve:
          files: ["**/internal/solve/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base/linalg
            - github.com/lipp-planner/lipp/internal/base/heap
            - github.com/lipp-planner/lipp/internal/base/parallel
            - github.com/lipp-planner/lipp/internal/base/format
            - github.com/lipp-planner/lipp/internal/geo$
            - github.com/lipp-planner/lipp/internal/geo/kdtree
            - github.com/lipp-planner/lipp/internal/travel$
            - github.com/lipp-planner/lipp/internal/field/gp
            - github.com/lipp-planner/lipp/internal/problem
            - github.com/lipp-planner/lipp/internal/solve
        compile:
          files: ["**/internal/compile/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/read
            - github.com/lipp-planner/lipp/internal/travel
            - github.com/lipp-planner/lipp/internal/field
            - github.com/lipp-planner/lipp/internal/problem
            - github.com/lipp-planner/lipp/internal/solve
            - github.com/lipp-planner/lipp/internal/compile
            - github.com/lipp-planner/lipp/mission
            - github.com/lipp-planner/lipp/plan
        output:
          files: ["**/internal/output/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/read
            - github.com/lipp-planner/lipp/internal/travel
            - github.com/lipp-planner/lipp/internal/field
            - github.com/lipp-planner/lipp/internal/problem
            - github.com/lipp-planner/lipp/internal/solve
            - github.com/lipp-planner/lipp/internal/compile
            - github.com/lipp-planner/lipp/internal/output
            - github.com/lipp-planner/lipp/mission
            - github.com/lipp-planner/lipp/plan
        paper:
          files: ["**/internal/paper/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/read
            - github.com/lipp-planner/lipp/internal/travel
            - github.com/lipp-planner/lipp/internal/field
            - github.com/lipp-planner/lipp/internal/problem
            - github.com/lipp-planner/lipp/internal/solve
            - github.com/lipp-planner/lipp/internal/compile
            - github.com/lipp-planner/lipp/internal/output
            - github.com/lipp-planner/lipp/internal/paper
            - github.com/lipp-planner/lipp/mission
            - github.com/lipp-planner/lipp/plan
        command:
          files: ["**/cmd/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/lipp-planner/lipp/internal/compile, desc: call the root package}
            - {pkg: github.com/lipp-planner/lipp/internal/problem, desc: call the root package}
            - {pkg: github.com/lipp-planner/lipp/internal/solve, desc: call the root package}
        mission:
          files: ["**/mission/*.go", "**/plan/*.go", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/lipp-planner/lipp}]
          allow:
            - github.com/lipp-planner/lipp/internal/base
            - github.com/lipp-planner/lipp/internal/geo
            - github.com/lipp-planner/lipp/internal/read
            - github.com/lipp-planner/lipp/internal/field/gp
    errcheck:
      # Text goes through buffered writers, whose Flush reports the first error.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteString
    gocognit:
      min-complexity: 40
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      # Nothing is lost when closing what was only read fails. Writing goes through internal/base/safefile.
      - linters: [errcheck]
        source: ^\s*defer .*\.Close\(\)$

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
