# What the installed libraries need. ahpackConfig.cmake includes this file too.
find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
# Debian's Protobuf has no CMake config, and gRPC's config needs it found first.
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(AHPACK_GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(AHPACK_CLP REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(AHPACK_XXHASH REQUIRED IMPORTED_TARGET libxxhash)
find_package(nlohmann_json CONFIG REQUIRED)
