#!/usr/bin/env bash
# Usage: demo.sh BIN_FOLDER, from the project's root.
set -euo pipefail
PATH=$1:$PATH
# shellcheck source=scripts/server.sh
source scripts/server.sh

show() {
  printf '\n$ %s\n' "$*"
  "$@" 2>&1
}

start_server ahpackd
echo "Started ahpackd on $AHPACK_SERVER"
show ahpack pack client/examples/parcels.csv --capacity 25 --label-column parcel \
  --session demo --format table
show ahpack show demo
show ahpack compare client/examples/parcels.csv --capacity 25
show ahpack verify --claim 1.57829
stop_server
printf '\nStopped ahpackd\n'
