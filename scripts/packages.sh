# shellcheck shell=bash
# What each task of ./dev needs, and how to install it.

need_packages() {
  local package missing=() sudo=()
  if ! command -v apt-get >/dev/null; then
    echo "dev: this is not Debian, so make sure that you have the like of: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "dev: installing with apt-get: ${missing[*]}" >&2
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_build_packages() {
  need_packages cmake g++ make ninja-build pkg-config \
    coinor-libclp-dev grpc-proto libabsl-dev libcli11-dev libfmt-dev libgmp-dev libgrpc++-dev \
    libpq-dev libprotobuf-dev libspdlog-dev libsqlite3-dev libssl-dev libxxhash-dev \
    nlohmann-json3-dev prometheus-cpp-dev protobuf-compiler protobuf-compiler-grpc zlib1g-dev \
    libbenchmark-dev libgmock-dev libgtest-dev librapidcheck-dev
}

need_node_packages() {
  command -v npm >/dev/null || need_packages ca-certificates nodejs npm
  [[ package-lock.json -nt node_modules/.package-lock.json ]] || return 0
  echo "dev: installing the packages of package.json into node_modules" >&2
  npm ci --no-audit --no-fund --loglevel error >&2
}

need_test_packages() {
  need_packages curl dpkg-dev file git haproxy openssl postgresql python3-grpcio python3-protobuf
  need_node_packages
}

need_lint_packages() {
  need_packages black clang-format-19 clang-tidy-19 docker-compose flake8 git mypy shellcheck
  need_node_packages
}
