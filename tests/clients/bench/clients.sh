#!/usr/bin/env bash
# Each package against its language's bare stub. docs/clients.md has the method.
# Usage: clients.sh BUILD_FOLDER, from the project's root.
set -euo pipefail
# shellcheck source=scripts/packages.sh
source scripts/packages.sh
# shellcheck source=scripts/server.sh
source scripts/server.sh
export no_proxy=127.0.0.1 no_grpc_proxy=127.0.0.1

need_python_packages
need_node_packages
npm run --silent --workspace client/node build
# The store that hides the least of a client's own cost.
start_server "$1/bin/ahpackd" memory
echo '| One stream | Million items/s, against the bare stub | Result | Target |'
echo '| --- | --- | --- | --- |'
PYTHONPATH=client/python/src build/venv/bin/python tests/clients/bench/python_bench.py
node tests/clients/bench/node-bench.mjs
