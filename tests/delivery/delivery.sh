#!/usr/bin/env bash
# The product as others get it: examples, reflection and packages.
# Usage: delivery.sh BUILD_FOLDER CASE, from the project's root.
set -euo pipefail
build=$(realpath "$1")
export no_proxy=127.0.0.1 NO_PROXY=127.0.0.1 no_grpc_proxy=127.0.0.1
# shellcheck source=scripts/server.sh
source scripts/server.sh

sizes=(34 60 45 45 20 70 2 25)
bins=(0 0 1 1 2 3 3 4)
printf '%s\n' "${sizes[@]}" >"$scratch/sizes.txt"

expect_in() { grep -qF -- "$2" <<<"$1" || { echo "expected '$2' in: $1" && exit 1; }; }

# expect_example SESSION COMMAND... An earlier run seems to have died after four items, in the
# middle of a batch. The example must go on from there, and give the same answers a second time.
expect_example() {
  local ahpack=$build/bin/ahpack session=$1 i
  shift
  head -4 "$scratch/sizes.txt" | "$ahpack" pack --capacity 100 --session "$session" --producer example
  for i in "${!sizes[@]}"; do echo "size ${sizes[i]} goes to bin ${bins[i]}"; done >"$scratch/expected"
  printf 'bin 0 has load 94\n1.57829 is proved\n' >>"$scratch/expected"
  for i in 1 2; do "$@" "$AHPACK_SERVER" | diff "$scratch/expected" -; done
  expect_in "$("$ahpack" show "$session" --format json)" '"items":8,'
}

# expect_consumer CMAKE_ARG... builds a copy of the C++ example outside the checkout.
expect_consumer() {
  cp -r client/examples/cpp "$scratch/consumer"
  cmake -G Ninja -S "$scratch/consumer" -B "$scratch/out" "$@" >/dev/null
  cmake --build "$scratch/out" --parallel 2
  expect_example cpp-example "$scratch/out/example"
  "$scratch/out/in_process" <"$scratch/sizes.txt" | diff <(printf '%s\n' "${bins[@]}") -
}

# make_origin PATH... makes a repository of these parts of the working tree.
make_origin() {
  git init --quiet --initial-branch main "$scratch/origin"
  cp -r --parents "$@" "$scratch/origin"
  git -C "$scratch/origin" add .
  git -C "$scratch/origin" -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm Copy
}

case_demo() {
  local shipped
  shipped=$(scripts/demo.sh "$build/bin" | sed -n 's/^shipped bin [0-9]*://p' | xargs -n 1 | sort)
  diff <(echo "$shipped") <(printf '%s\n' {api,web}-{1..12} | sort)
}

# expect_python_examples REQUIREMENT installs it into an empty environment outside the checkout.
expect_python_examples() {
  local pip=$PWD/build/venv/bin/pip python=$scratch/venv/bin/python
  build/venv/bin/python -m venv --without-pip "$scratch/venv"
  start_server "$build/bin/ahpackd"
  cp tests/delivery/prompts.py client/examples/python/*_batches.py "$scratch"
  cd "$scratch"
  "$pip" --python "$python" install --quiet --no-compile --only-binary grpcio,protobuf "$1"
  test -f venv/lib/*/site-packages/ahpack/py.typed
  expect_in "$("$python" prompts.py "$AHPACK_SERVER")" '1000 prompts shipped'
  expect_in "$("$python" training_batches.py "$AHPACK_SERVER")" '2000 sequences in'
  expect_message_batches "$python" message_batches.py
}

# expect_message_batches COMMAND... Five messages fill a batch by count, and two large ones by bytes.
expect_message_batches() {
  { seq 5 && printf '%0600d\n' 6 7; } | "$@" "$AHPACK_SERVER" | sort >batches.txt
  printf '%s\n' '1 messages, 601 bytes' '1 messages, 601 bytes' '5 messages, 10 bytes' |
    diff - batches.txt
}

case_python_wheel() {
  build/venv/bin/pip wheel --quiet --no-deps --wheel-dir "$scratch" ./client/python
  expect_python_examples "$(ls "$scratch"/ahpack-*-py3-none-any.whl)"
}

case_python_git() {
  make_origin .gitignore client/python
  expect_python_examples "git+file://$scratch/origin#subdirectory=client/python"
}

case_node() {
  local tools=$PWD/node_modules protos
  # Packing builds, so it is done in a copy that has no earlier build and disturbs no other test.
  mapfile -t protos < <(find proto server -name '*.proto')
  make_origin .gitignore buf.yaml client/node package.json "${protos[@]}"
  git -C "$scratch/origin" clean -dfxq
  ln -s "$tools" "$scratch/origin/node_modules"
  (cd "$scratch/origin" && npm pack --silent --workspace client/node --pack-destination ..)
  start_server "$build/bin/ahpackd"
  mkdir "$scratch/user"
  cp tests/delivery/prompts.ts client/examples/node/message-batches.mjs "$scratch/user"
  cd "$scratch/user"
  echo '{"type": "module"}' >package.json
  npm install --silent --no-audit --no-fund --ignore-scripts ../ahpack-*.tgz
  "$tools/.bin/tsc" --strict --module nodenext --target es2022 --skipLibCheck prompts.ts
  expect_in "$(node prompts.js "$AHPACK_SERVER")" '1000 prompts shipped'
  expect_message_batches node message-batches.mjs
}

case_reflection() {
  start_server "$build/bin/ahpackd"
  local version call
  for version in v1 v1alpha; do
    call=(node_modules/.bin/buf curl --protocol grpc --http2-prior-knowledge
      --reflect-protocol "grpc-$version")
    expect_in "$("${call[@]}" --data '{"capacity": 100}' \
      "http://$AHPACK_SERVER/ahpack.v1.PackingService/CreateSession")" '"policy": "POLICY_AH"'
    expect_in "$("${call[@]}" "http://$AHPACK_SERVER/grpc.health.v1.Health/Check")" '"SERVING"'
  done
}

# On request, since Go takes minutes to build grpcurl.
case_grpcurl() {
  local grpcurl=$build/tools/grpcurl
  [[ -x $grpcurl ]] ||
    GOBIN=$build/tools go install github.com/fullstorydev/grpcurl/cmd/grpcurl@latest
  start_server "$build/bin/ahpackd"
  expect_in "$("$grpcurl" -plaintext "$AHPACK_SERVER" list)" ahpack.v1.AnalysisService
  expect_in "$("$grpcurl" -plaintext "$AHPACK_SERVER" describe)" 'rpc WatchBins'
  expect_in "$("$grpcurl" -plaintext -d '{"session_id": "first", "capacity": 100}' \
    "$AHPACK_SERVER" ahpack.v1.PackingService/CreateSession)" '"policy": "POLICY_AH"'
  expect_in "$("$grpcurl" -plaintext "$AHPACK_SERVER" grpc.health.v1.Health/Check)" '"SERVING"'
}

case_no_services() {
  tests/delivery/no_services.sh "$scratch"
}

case_package() {
  local usr=$scratch/root/usr header
  cpack --config "$build/CPackConfig.cmake" -B "$scratch" >/dev/null
  for library in libgrpc++ libpq5 libsqlite3 libtcmalloc; do
    expect_in "$(dpkg-deb --field "$scratch"/*.deb Depends)" "$library"
  done
  dpkg-deb --extract "$scratch"/*.deb "$scratch/root"
  test -f "$usr/share/ahpack/proto/ahpack/v1/packing.proto"
  start_server "$usr/bin/ahpackd"
  expect_in "$(cd "$scratch" && "$usr/bin/ahpack" pack sizes.txt --capacity 100)" 7,25,4
  # An installed header may include only installed ones.
  grep -rhoP '#include "\Kahpack/[^"]+' "$usr/include" | while read -r header; do
    ls "$usr/include/$header" >/dev/null
  done
  expect_consumer -DCMAKE_PREFIX_PATH="$usr"
}

case_fetch_content() {
  make_origin CMakeLists.txt client cmake core proto
  start_server "$build/bin/ahpackd"
  expect_consumer -DAHPACK_GIT_URL="file://$scratch/origin"
}

"case_$2"
