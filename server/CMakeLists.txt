find_package(SQLite3 REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)

ahpack_library(store
  SOURCES store/memory_store.cc store/postgres_connection.cc store/postgres_store.cc
          store/sql_store.cc store/sqlite_store.cc store/store.cc
  PUBLIC ahpack::base
  PRIVATE SQLite::SQLite3 PostgreSQL::PostgreSQL)

ahpack_proto_library(log_proto
  ROOT ${CMAKE_CURRENT_SOURCE_DIR}/session/format FILES ahpack/log/v1/log.proto)

ahpack_library(session
  SOURCES session/codec.cc session/ledger.cc session/manager.cc session/session.cc session/state.cc
  PUBLIC ahpack::core ahpack::store ahpack::log_proto
  PRIVATE PkgConfig::AHPACK_XXHASH)

find_path(AHPACK_GRPC_PROTO_DIR grpc/health/v1/health.proto PATHS /usr/share/grpc-proto REQUIRED)
ahpack_proto_library(health_proto ROOT ${AHPACK_GRPC_PROTO_DIR} FILES grpc/health/v1/health.proto)

ahpack_library(net
  SOURCES net/auth.cc net/gate.cc net/listener.cc net/metrics.cc net/queue_threads.cc
  PUBLIC ahpack::session ahpack::transport gRPC::grpc++ prometheus-cpp::pull spdlog::spdlog
  PRIVATE OpenSSL::Crypto)

ahpack_library(rpc
  SOURCES rpc/analysis_service.cc rpc/messages.cc rpc/pack_streams.cc rpc/packing_service.cc
          rpc/paging.cc rpc/queries.cc rpc/server.cc rpc/verification_pool.cc
  PUBLIC ahpack::net
  PRIVATE ahpack::convert ahpack::health_proto gRPC::grpc++_reflection PkgConfig::AHPACK_XXHASH)

add_executable(ahpackd logging.cc main.cc)
ahpack_configure(ahpackd)
# Flag parsing is not hot, and CLI11 compiles twice as fast this way.
target_compile_options(ahpackd PRIVATE -O1)
target_link_libraries(ahpackd PRIVATE ahpack::rpc CLI11::CLI11 gRPC::grpc++ spdlog::spdlog)

# Its loops over a batch gain from vectorisation.
if(NOT AHPACK_SANITIZE)
  target_compile_options(ahpack_session PRIVATE $<$<CONFIG:Release>:-O3>)
endif()
