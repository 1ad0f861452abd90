#!/usr/bin/env bash
# Usage: python-stubs.sh write | check, from the project's root.
# The Python package holds its stubs, so that installing it needs no protoc. Debian 12's protoc
# writes code that every protobuf from 4.21 on can load.
set -euo pipefail
kept=client/python/src/ahpack/v1
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT

protos=(proto/ahpack/v1/*.proto)
# By way of a descriptor set, which has no comments: a change to those then changes no stub.
protoc -I proto --include_imports --descriptor_set_out="$fresh/api" "${protos[@]}"
protoc --descriptor_set_in="$fresh/api" --python_out="$fresh" --pyi_out="$fresh" \
  --plugin=protoc-gen-grpc="$(command -v grpc_python_plugin)" --grpc_out="$fresh" "${protos[@]#proto/}"
echo '"""Generated from proto/ by scripts/python-stubs.sh."""' >"$fresh/ahpack/v1/__init__.py"

if [[ $1 == write ]]; then
  rm -rf "$kept"
  cp -r "$fresh/ahpack/v1" "$kept"
elif ! diff --recursive --brief --exclude __pycache__ "$fresh/ahpack/v1" "$kept"; then
  echo "The Python stubs differ from proto/. Run ./dev format." >&2
  exit 1
fi
