#!/usr/bin/env bash
# Usage: released.sh build|test JOBS, from the project's root. Builds release 1.0.0 from the git
# history. `build` prints the folder of its programs, and `test` runs its own end-to-end tests, with
# its command and its stubs, against today's server.
set -euo pipefail

source=${AHPACK_RELEASED_SOURCE:-$PWD/build/released}
if [[ ! -f $source/CMakeLists.txt ]]; then
  mkdir -p "$source"
  git archive cc09ac2 | tar -x -C "$source"
fi
cmake -S "$source" --preset default --log-level WARNING >/dev/null
targets=(ahpack ahpackd)
if [[ $1 == test ]]; then targets+=(e2e_test); fi
cmake --build "$source/build" --parallel "$2" --target "${targets[@]}" >&2
if [[ $1 == build ]]; then
  echo "$source/build/bin"
  exit
fi

server=$source/build/bin/ahpackd
mv "$server" "$server.released"
trap 'mv "$server.released" "$server"' EXIT
# Its tests expect the default that it had for a label's length.
printf '#!/bin/sh\nAHPACK_MAX_LABEL_BYTES=256 exec "%s" "$@"\n' "$PWD/build/bin/ahpackd" >"$server"
chmod +x "$server"
# These expect a session's history in memory, a line of the log, and the version's number.
"$source/build/tests/e2e_test" --gtest_brief=1 \
  --gtest_filter='-Replicas.ALongStreamThroughHaproxy*:Replicas.AFrozenDatabase*:Command.WrongUsage*'
