find_package(SQLite3 REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)

ahpack_library(store
  SOURCES store/memory_store.cc store/postgres_connection.cc store/postgres_pool.cc
          store/postgres_store.cc store/schema.cc store/sql_store.cc store/sqlite_backup.cc
          store/sqlite_connection.cc store/sqlite_store.cc store/store.cc store/wal_checkpointer.cc
  PUBLIC ahpack::base
  PRIVATE SQLite::SQLite3 PostgreSQL::PostgreSQL)

ahpack_proto_library(log_proto
  ROOT ${CMAKE_CURRENT_SOURCE_DIR}/ledger/format FILES ahpack/log/v1/log.proto)

ahpack_library(ledger
  SOURCES ledger/archivist.cc ledger/checksum.cc ledger/directory.cc ledger/history.cc
          ledger/ledger.cc ledger/ledger_lookups.cc ledger/ledger_snapshot.cc ledger/open_bins.cc
          ledger/position_index.cc ledger/records.cc ledger/segment.cc
  PUBLIC ahpack::core ahpack::store ahpack::log_proto
  PRIVATE PkgConfig::AHPACK_XXHASH)

ahpack_library(session
  SOURCES session/cache.cc session/codec.cc session/feed.cc session/image.cc session/keeper.cc
          session/manager.cc session/measure.cc session/producers.cc session/session.cc
          session/state.cc session/state_requests.cc session/throttle.cc session/types.cc
          session/workers.cc
  PUBLIC ahpack::assess ahpack::ledger)

find_path(AHPACK_GRPC_PROTO_DIR grpc/health/v1/health.proto PATHS /usr/share/grpc-proto REQUIRED)
ahpack_proto_library(health_proto ROOT ${AHPACK_GRPC_PROTO_DIR} FILES grpc/health/v1/health.proto)
ahpack_proto_library(reflection_proto
  ROOT ${AHPACK_GRPC_PROTO_DIR} FILES grpc/reflection/v1/reflection.proto GRPC)

ahpack_library(net
  SOURCES net/auth.cc net/gate.cc net/listener.cc net/metrics.cc net/queue_threads.cc
          net/reflection.cc net/stream_count.cc net/tls.cc
  PUBLIC ahpack::session ahpack::transport gRPC::grpc++ prometheus-cpp::pull spdlog::spdlog
  PRIVATE ahpack::reflection_proto OpenSSL::Crypto OpenSSL::SSL)

# Apart, so that its tests need no server.
ahpack_library(wire SOURCES rpc/wire.cc PUBLIC ahpack::ledger ahpack::proto)
target_compile_options(ahpack_wire PRIVATE ${AHPACK_HOT_OPTIONS})

ahpack_library(rpc
  SOURCES rpc/analysis_service.cc rpc/feed_stream.cc rpc/measurements.cc rpc/messages.cc
          rpc/pack_streams.cc rpc/packing_service.cc rpc/paging.cc rpc/queries.cc rpc/server.cc
          rpc/verification_pool.cc
  PUBLIC ahpack::net ahpack::wire
  PRIVATE ahpack::convert ahpack::health_proto gRPC::grpc++_reflection PkgConfig::AHPACK_XXHASH)

add_executable(ahpackd logging.cc main.cc)
ahpack_configure(ahpackd)
# Flag parsing is not hot, and CLI11 compiles twice as fast this way.
target_compile_options(ahpackd PRIVATE -O1)
target_link_libraries(ahpackd PRIVATE ahpack::rpc CLI11::CLI11 gRPC::grpc++ spdlog::spdlog)
# A stream's buffers pass from thread to thread, and glibc keeps the peak of each thread's arena, so
# its memory creeps up for hours. The sanitizers bring an allocator of their own.
if(NOT AHPACK_SANITIZE)
  find_library(AHPACK_TCMALLOC NAMES tcmalloc_minimal libtcmalloc_minimal.so.4 REQUIRED)
  target_link_libraries(ahpackd PRIVATE ${AHPACK_TCMALLOC})
endif()

# Its loops over a batch gain from vectorisation.
if(NOT AHPACK_SANITIZE)
  target_compile_options(ahpack_ledger PRIVATE $<$<CONFIG:Release>:-O3>)
else()
  # The tests pass megabytes through it.
  target_compile_options(ahpack_ledger PRIVATE -O1)
endif()
