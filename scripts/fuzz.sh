#!/usr/bin/env bash
# Usage: fuzz.sh SECONDS TARGET..., from the project's root, once ./dev has built the targets.
# What a run learns, and any input that fails, stay in build/fuzz/runs/TARGET.
set -euo pipefail

seconds=$1
for name in "${@:2}"; do
  folder=build/fuzz/runs/$name
  mkdir -p "$folder/corpus"
  extras=()
  if [[ -f tests/fuzz/$name.dict ]]; then extras+=("-dict=tests/fuzz/$name.dict"); fi
  if [[ -d tests/fuzz/seeds/$name ]]; then extras+=("tests/fuzz/seeds/$name/"); fi
  echo "fuzz: $name, for $seconds s"
  if ! "build/fuzz/bin/fuzz_$name" -max_total_time="$seconds" -timeout=20 -rss_limit_mb=2048 \
    -artifact_prefix="$folder/" "$folder/corpus" "${extras[@]}" 2>"$folder/log"; then
    tail -n 60 "$folder/log" >&2
    exit 1
  fi
  grep -a 'DONE' "$folder/log"
done
