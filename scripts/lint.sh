#!/usr/bin/env bash
# Usage: lint.sh format | check JOBS, from the project's root. ./dev installs the tools.
set -euo pipefail
PATH=$PWD/node_modules/.bin:$PATH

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
  on '*.py' black --quiet
  on '*.mjs *.css' prettier --log-level warn --write
  buf format --write
  exit
fi

on '*.cc *.h' clang-format-19 --dry-run --Werror
on '*.sh dev .ci/run' shellcheck --external-sources
on '*.py' black --quiet --check --diff
on '*.py' flake8 --max-line-length 88
on '*.py' mypy --strict --ignore-missing-imports
on '*.mjs *.css' prettier --log-level warn --check
on '*.mjs' eslint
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
