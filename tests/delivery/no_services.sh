#!/usr/bin/env bash
# Installing the test packages starts no service and leaves none enabled. Stand-ins play apt-get and
# the tools of init, so the machine stays as it is.
# Usage: no_services.sh EMPTY_FOLDER, from the project's root.
set -euo pipefail
export machine=$1
mkdir "$machine"/{bin,installed,enabled,running}

stand_in() {
  { echo '#!/bin/bash -e' && cat; } >"$machine/bin/$1"
  chmod +x "$machine/bin/$1"
}

stand_in sudo <<<'"$@"'
stand_in dpkg-query <<'SCRIPT'
[[ -e $machine/installed/${!#} ]] && echo installed
SCRIPT
stand_in update-rc.d <<'SCRIPT'
if [[ $2 == disable ]]; then rm "$machine/enabled/$1"; else touch "$machine/enabled/$1"; fi
SCRIPT
stand_in invoke-rc.d <<'SCRIPT'
touch "$machine/running/$1"
SCRIPT
stand_in deb-systemd-invoke <<'SCRIPT'
touch "$machine/running/$2"
SCRIPT
# It does what the packages' scripts do, with this machine's tools in the place of /usr/sbin.
stand_in apt-get <<'SCRIPT'
for argument in "$@"; do
  case $argument in
    DPkg::Path=*) path=${argument#*=} && PATH=${path/\/usr\/sbin/$machine/bin} ;;
    haproxy | pgbouncer | postgresql)
      touch "$machine/installed/"{"$argument","${argument/postgresql/postgresql-common}"}
      update-rc.d "$argument" defaults
      invoke-rc.d "$argument" start
      deb-systemd-invoke start "$argument"
      ;;
    broken) exit 100 ;;
  esac
done
SCRIPT

PATH=$machine/bin:$PATH
# shellcheck source=scripts/packages.sh
source scripts/packages.sh

expect() { diff <(echo "$2") <(cd "$machine/$1" && echo *) || { echo "wrong: $1" && exit 1; }; }

# The user's own HAProxy must stay enabled.
touch "$machine"/{installed,enabled}/haproxy
need_packages haproxy postgresql
if need_packages pgbouncer broken; then echo "a failure of apt-get was hidden" && exit 1; fi
expect installed 'haproxy pgbouncer postgresql postgresql-common'
expect enabled haproxy
expect running '*'
