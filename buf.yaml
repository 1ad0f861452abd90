version: v2
modules:
  - path: proto
  - path: server/ledger/format
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
