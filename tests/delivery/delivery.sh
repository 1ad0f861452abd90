#!/usr/bin/env bash
# The product as others get it: examples, reflection and packages.
# Usage: delivery.sh BUILD_FOLDER CASE, from the project's root.
set -euo pipefail
build=$1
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

case_demo() {
  expect_in "$(scripts/demo.sh "$build/bin")" '12 items in'
}

case_python() {
  start_server "$build/bin/ahpackd"
  protoc -I proto --python_out="$scratch" --grpc_python_out="$scratch" \
    --plugin=protoc-gen-grpc_python=/usr/bin/grpc_python_plugin proto/ahpack/v1/*.proto
  # Debian's grpcio belongs to Debian's Python, which may not be first on the path.
  expect_example python-example env PYTHONPATH="$scratch" /usr/bin/python3 client/examples/python/example.py
}

case_node() {
  start_server "$build/bin/ahpackd"
  expect_example node-example node client/examples/node/example.mjs
}

case_reflection() {
  start_server "$build/bin/ahpackd"
  local call=(node_modules/.bin/buf curl --protocol grpc --http2-prior-knowledge)
  expect_in "$("${call[@]}" --data '{"capacity": 100}' \
    "http://$AHPACK_SERVER/ahpack.v1.PackingService/CreateSession")" '"policy": "POLICY_AH"'
  expect_in "$("${call[@]}" "http://$AHPACK_SERVER/grpc.health.v1.Health/Check")" '"SERVING"'
}

case_package() {
  local usr=$scratch/root/usr header
  cpack --config "$build/CPackConfig.cmake" -B "$scratch" >/dev/null
  for library in libgrpc++ libpq5 libsqlite3; do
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
  git init --quiet --initial-branch main "$scratch/origin"
  cp -r CMakeLists.txt client cmake core proto "$scratch/origin"
  git -C "$scratch/origin" add .
  git -C "$scratch/origin" -c user.name=test -c user.email= -c commit.gpgsign=false commit -qm Copy
  start_server "$build/bin/ahpackd"
  expect_consumer -DAHPACK_GIT_URL="file://$scratch/origin"
}

"case_$2"
