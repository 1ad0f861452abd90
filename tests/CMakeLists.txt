find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

ahpack_library(test_support
  SOURCES support/files.cc support/inputs.cc
  PUBLIC ahpack::core)
target_compile_definitions(ahpack_test_support PRIVATE AHPACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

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
    PROPERTIES LABELS ${name})
endfunction()

ahpack_library(reference
  SOURCES reference/advanced_harmonic.cc reference/guard.cc reference/lemmas.cc reference/rules.cc
  PUBLIC ahpack::core)

ahpack_test(core_test
  SOURCES core/audit_test.cc core/base_test.cc core/bin_index_test.cc core/checker_test.cc
          core/guard_test.cc core/knapsack_test.cc core/packer_test.cc core/parameters_test.cc
          core/reference_test.cc core/verifier_test.cc
  LIBRARIES ahpack::reference)
