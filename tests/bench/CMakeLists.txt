find_package(benchmark CONFIG REQUIRED)

function(ahpack_bench name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  ahpack_configure(${name})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE ahpack::test_support ${ARG_LIBRARIES})
endfunction()

ahpack_library(bench_suite SOURCES core_suite.cc PUBLIC ahpack::test_support benchmark::benchmark)
ahpack_bench(core_bench SOURCES core_bench.cc LIBRARIES ahpack::bench_suite)
ahpack_bench(policies_bench
  SOURCES policies_bench.cc policies_picture.cc policies_sets.cc ../forecast/held_out.cc
  LIBRARIES ahpack::bench_suite)
ahpack_bench(service_bench
  SOURCES load.cc service_bench.cc service_live.cc service_long.cc service_main.cc
          service_released.cc subject.cc
  LIBRARIES ahpack::client)

add_library(slow_sync MODULE slow_sync.cc)
target_compile_definitions(service_bench PRIVATE SLOW_SYNC_LIBRARY="$<TARGET_FILE:slow_sync>")
add_dependencies(service_bench ahpack ahpackd slow_sync)
