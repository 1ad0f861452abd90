version: v2
modules:
  - path: proto
  - path: server/session/format
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
