# shellcheck shell=bash
# What each task of ./dev needs, and how to install it.

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

as_root() {
  if ((EUID == 0)); then PATH=$PATH:/usr/sbin "$@"; else sudo "$@"; fi
}

need_packages() {
  local package missing=()
  if ! command -v apt-get >/dev/null; then
    echo "dev: this is not Debian, so make sure that you have the like of: $*" >&2
    return
  fi
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "dev: installing with apt-get: ${missing[*]}" >&2
  as_root apt-get update -qq >&2
  install_without_services "${missing[@]}"
}

# Debian starts a service when it installs one, and enables it. The tests run servers of their own,
# so this keeps new services from starting, and then disables them. Others stay as they are.
install_without_services() {
  local stand_ins package absent=() status=0
  for package in haproxy pgbouncer postgresql-common; do
    is_installed "$package" || absent+=("$package")
  done
  # A package's scripts start a service only through these two.
  stand_ins=$(mktemp -d)
  ln -s /bin/true "$stand_ins/invoke-rc.d"
  ln -s /bin/true "$stand_ins/deb-systemd-invoke"
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o "DPkg::Path=$stand_ins:/usr/sbin:/usr/bin:/sbin:/bin" "$@" >/dev/null || status=$?
  rm -r "$stand_ins"
  for package in "${absent[@]}"; do
    # This covers systemd too.
    if is_installed "$package"; then as_root update-rc.d "${package%-common}" disable >&2; fi
  done
  return "$status"
}

need_build_packages() {
  need_packages cmake g++ make ninja-build pkg-config \
    coinor-libclp-dev grpc-proto libabsl-dev libcli11-dev libfmt-dev libgmp-dev libgrpc++-dev \
    libpq-dev libprotobuf-dev libspdlog-dev libsqlite3-dev libssl-dev libtcmalloc-minimal4 \
    libxxhash-dev nlohmann-json3-dev prometheus-cpp-dev protobuf-compiler protobuf-compiler-grpc \
    zlib1g-dev libbenchmark-dev libgmock-dev libgtest-dev librapidcheck-dev
}

need_node_packages() {
  command -v npm >/dev/null || need_packages ca-certificates nodejs npm
  [[ package-lock.json -nt node_modules/.package-lock.json ]] || return 0
  echo "dev: installing the packages of package.json into node_modules" >&2
  npm ci --no-audit --no-fund --loglevel error >&2
}

# need_venv FOLDER PIP_ARG... makes a virtual environment, and again when what it holds may change.
need_venv() {
  local folder=$1 python=python3 wanted
  shift
  need_packages ca-certificates python3-venv
  # Debian's own Python, whatever comes first on the path: the oldest grpcio has wheels for it.
  if command -v apt-get >/dev/null; then python=/usr/bin/python3; fi
  wanted=$(echo "$PWD $*" && cat requirements-dev.txt)
  [[ $(cat "$folder/installed" 2>/dev/null) != "$wanted" ]] || return 0
  echo "dev: installing Python packages into $folder" >&2
  "$python" -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check --only-binary :all: "$@" >&2
  echo "$wanted" >"$folder/installed"
}

# What the Python package depends on, one requirement a line.
python_dependencies() {
  sed -n 's/^dependencies = //p' client/python/pyproject.toml | grep -oP '"\K[a-z][^"]+'
}

# The tools, with the newest grpcio and protobuf that the package allows.
need_python_packages() {
  local newest
  mapfile -t newest < <(python_dependencies)
  need_venv build/venv --requirement requirements-dev.txt "${newest[@]}"
}

need_oldest_python_packages() {
  local oldest
  mapfile -t oldest < <(python_dependencies | sed 's/>=\([^,]*\).*/==\1/')
  need_venv build/venv-oldest --constraint requirements-dev.txt numpy pytest "${oldest[@]}"
}

need_test_packages() {
  need_packages curl dpkg-dev file git haproxy openssl pgbouncer postgresql
  need_node_packages
  need_python_packages
  need_oldest_python_packages
}

need_lint_packages() {
  need_packages clang-format-19 clang-tidy-19 docker-compose git protobuf-compiler \
    protobuf-compiler-grpc shellcheck
  need_node_packages
  need_python_packages
}
