#!/usr/bin/env bash
# Usage: lint.sh format | check JOBS, from the project's root. ./dev installs the tools.
set -euo pipefail
PATH=$PWD/build/venv/bin:$PWD/node_modules/.bin:$PATH

# on PATTERNS COMMAND... runs the command on the project's files that match.
on() {
  local patterns
  read -ra patterns <<<"$1"
  shift
  echo "lint: $*"
  git ls-files -z --cached --others --exclude-standard -- "${patterns[@]}" | xargs -0 "$@"
}

if [[ $1 == format ]]; then
  on '*.cc *.h' clang-format-19 -i
  on '*.py' ruff check --quiet --fix-only --select I
  on '*.py' ruff format --quiet
  on '*.mjs *.ts *.css' prettier --log-level warn --write
  buf format --write
  scripts/python-stubs.sh write
  exit
fi

on '*.cc *.h' clang-format-19 --dry-run --Werror
on '*.sh dev .ci/run' shellcheck --external-sources
on '*.py' ruff format --quiet --diff
on '*.py' ruff check --quiet
# Tests need no annotations.
on '*.py :!tests :!client/python/src/ahpack/v1' mypy --no-error-summary
echo "lint: Python stubs"
scripts/python-stubs.sh check
on '*.mjs *.ts *.css' prettier --log-level warn --check
echo "lint: tsc"
npm run --silent --workspace client/node build
on '*.mjs *.ts' eslint --max-warnings 0
on 'deploy/kubernetes/*.yaml' node scripts/validate-kubernetes.mjs
AHPACK_DB_PASSWORD=unused on 'deploy/compose/*.yaml' -I FILE docker-compose --file FILE config --quiet
echo "lint: buf"
buf format --diff --exit-code
buf lint
buf build -o - | buf breaking - --against tests/data/api-1.binpb

# Each target is one unity file, so that gRPC's headers are parsed once for all of its sources.
echo "lint: clang-tidy"
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build/compile_commands.json | grep -v '\.pb\.cc$' |
  xargs -d '\n' -n 1 -P "$2" clang-tidy-19 -p build --quiet --config-file .clang-tidy 2>&1 |
  sed '/ warnings\? generated\.$/d'
