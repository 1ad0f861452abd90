#!/usr/bin/env bash
# Usage: demo.sh BIN_FOLDER, from the project's root.
set -euo pipefail
PATH=$1:$PATH
# shellcheck source=scripts/server.sh
source scripts/server.sh

say() { printf '\n$ %s\n' "$*"; }

# prompts NAME STEP writes 12 lines of a size and a label, ten a second.
prompts() {
  local i
  for i in {1..12}; do
    echo "$((200 + i * $2 % 4800)) $1-$i"
    sleep 0.1
  done
}

start_server ahpackd
echo "Started ahpackd on $AHPACK_SERVER"
create=(ahpack create batches --capacity 8192 --max-open-bins 3 --max-wait 1s)
say "${create[*]}"
"${create[@]}" >/dev/null

say "prompts | ahpack pack --session batches --producer web &"
echo "$ prompts | ahpack pack --session batches --producer api &"
echo "$ ahpack watch batches --consumer sender --exec send"
# shellcheck disable=SC2016 # The consumer's shell expands these.
ahpack watch batches --consumer sender \
  --exec sh -c 'echo "shipped bin $AHPACK_BIN: $(xargs -0)"' &
consumer=$!
producers=()
for producer in web:1237 api:2903; do
  prompts "${producer%:*}" "${producer#*:}" |
    ahpack pack --session batches --producer "${producer%:*}" >/dev/null 2>>"$scratch/producers.log" &
  producers+=($!)
done
for id in "${producers[@]}"; do
  wait "$id" || { cat "$scratch/producers.log" >&2 && kill "$consumer" && exit 1; }
done
say ahpack finish batches
ahpack finish batches >/dev/null
wait "$consumer"

say ahpack show batches
ahpack show batches
say ahpack compare client/examples/parcels.csv --capacity 25
ahpack compare client/examples/parcels.csv --capacity 25 2>&1
stop_server
printf '\nStopped ahpackd\n'
