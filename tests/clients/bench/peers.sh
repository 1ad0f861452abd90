#!/usr/bin/env bash
# ahpack beside the packers on PyPI, as far as they install. docs/clients.md has the method.
# Usage: peers.sh BUILD_FOLDER DATA_FOLDER, from the project's root.
set -euo pipefail
data=${2:?name the folder of the public data sets of docs/clients.md}
# shellcheck source=scripts/packages.sh
source scripts/packages.sh
# shellcheck source=scripts/server.sh
source scripts/server.sh

mapfile -t dependencies < <(python_dependencies)
need_venv build/venv-peers numpy "${dependencies[@]}"
# lightbinpack is compiled as it is installed.
need_packages g++ python3-dev
for peer in seqpacker binpacking lightbinpack; do
  build/venv-peers/bin/pip install --quiet --disable-pip-version-check "$peer" >&2 ||
    echo "peers: $peer does not install, and is left out" >&2
done
start_server "$1/bin/ahpackd"
PYTHONPATH=client/python/src build/venv-peers/bin/python tests/clients/bench/peers.py "$data"
