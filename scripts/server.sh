# shellcheck shell=bash
# For scripts that need a server of their own.

# Makes the folder $scratch. On exit it is removed, and the server is stopped.
scratch=$(mktemp -d)
server_id=
trap '[[ -z $server_id ]] || stop_server; rm -rf "$scratch"' EXIT

# start_server AHPACKD [STORE] starts it on a free loopback port, and exports AHPACK_SERVER.
start_server() {
  : >"$scratch/server.log"
  "$1" --listen 127.0.0.1:0 --store "${2:-sqlite:$scratch/sessions.db}" \
    --log-level info --log-format text 2>"$scratch/server.log" &
  server_id=$!
  until grep -q 'is listening on' "$scratch/server.log"; do
    kill -0 "$server_id" 2>/dev/null || { cat "$scratch/server.log" >&2 && server_id= && exit 1; }
    sleep 0.05
  done
  AHPACK_SERVER=$(sed -n 's/.*is listening on //p' "$scratch/server.log")
  export AHPACK_SERVER
}

stop_server() {
  kill "$server_id"
  wait "$server_id"
  server_id=
}
