#!/usr/bin/env bash
# Usage: node.sh BUILD_FOLDER, from the project's root.
set -euo pipefail
export no_proxy=127.0.0.1 NO_PROXY=127.0.0.1
# shellcheck source=scripts/server.sh
source scripts/server.sh
start_server "$1/bin/ahpackd" memory
AHPACK=$1/bin/ahpack node --test tests/clients/packages/node.test.mjs
