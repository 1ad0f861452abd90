find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)
find_package(SQLite3 REQUIRED)
include(GoogleTest)

ahpack_library(test_support
  SOURCES support/daemon.cc support/files.cc support/inputs.cc support/neighbours.cc
          support/postgres.cc support/process.cc
  PUBLIC ahpack::core)
target_compile_definitions(ahpack_test_support PRIVATE AHPACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  AHPACK_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# ahpack_test(NAME SOURCES … LIBRARIES …) labels each of the program's tests with NAME.
function(ahpack_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  ahpack_configure(${name})
  # Test code gains little from optimisation, and compiles several times faster this way.
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE ahpack::test_support GTest::gmock_main ${ARG_LIBRARIES})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES LABELS ${name} ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

ahpack_library(reference
  SOURCES reference/advanced_harmonic.cc reference/guard.cc reference/lemmas.cc reference/rules.cc
  PUBLIC ahpack::core)

ahpack_test(core_test
  SOURCES core/audit_test.cc core/base_test.cc core/bin_index_test.cc core/checker_test.cc
          core/guard_test.cc core/knapsack_test.cc core/live_packer_test.cc core/packer_test.cc
          core/parameters_test.cc
          core/reference_test.cc core/verifier_test.cc
  LIBRARIES ahpack::reference)

add_subdirectory(input)
add_subdirectory(command)
add_subdirectory(fuzz)

ahpack_test(server_test
  SOURCES server/failover_test.cc server/feed_test.cc server/fixture_test.cc server/keeper_test.cc
          server/model_test.cc server/open_bins_test.cc server/recovery_test.cc
          server/session_test.cc server/snapshot_test.cc server/store_test.cc
  LIBRARIES ahpack::session SQLite::SQLite3)

ahpack_test(wire_test SOURCES server/wire_test.cc LIBRARIES ahpack::wire)

ahpack_test(e2e_test
  SOURCES e2e/access_test.cc e2e/api_test.cc e2e/durability_test.cc e2e/operations_test.cc
          e2e/proxy_test.cc e2e/replicas_test.cc e2e/service.cc e2e/shipping_test.cc
          e2e/soak_load.cc e2e/soak_test.cc
  LIBRARIES ahpack::client ahpack::convert nlohmann_json::nlohmann_json)
add_dependencies(e2e_test ahpack ahpackd)

add_subdirectory(assess)
add_subdirectory(forecast)

if(NOT AHPACK_SANITIZE)
  add_subdirectory(bench)
  add_subdirectory(clients)
  add_subdirectory(delivery)
endif()
