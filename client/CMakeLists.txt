ahpack_library(client
  SOURCES client.cc connection.cc pack_stream.cc watch.cc watchdog.cc
  PUBLIC ahpack::base ahpack::proto
  PRIVATE ahpack::transport)

if(NOT AHPACK_BUILD_PROGRAMS)
  return()
endif()

ahpack_library(input
  SOURCES input/analysis_files.cc input/benchmark_files.cc input/cells.cc input/decimal.cc
          input/decoder.cc input/formats.cc input/input.cc input/item_file.cc input/json_lines.cc
          input/layout.cc input/lines.cc input/shuffle.cc input/table.cc
  PUBLIC ahpack::parameters
  PRIVATE nlohmann_json::nlohmann_json)

ahpack_library(commands
  SOURCES cli/analysis_commands.cc cli/command.cc cli/compare_command.cc cli/fill_chart.cc
          cli/html.cc cli/output.cc cli/pack_command.cc cli/pages.cc cli/progress.cc
          cli/session_commands.cc
  PUBLIC ahpack::core ahpack::input
  PRIVATE ahpack::client ahpack::convert ahpack::transport)
ahpack_embed(ahpack_commands cli/page.css)

add_executable(ahpack cli/main.cc)
ahpack_configure(ahpack)
target_link_libraries(ahpack PRIVATE ahpack::commands CLI11::CLI11 absl::synchronization)
# Neither is hot, and both compile twice as fast this way.
target_compile_options(ahpack_commands PRIVATE -O1)
target_compile_options(ahpack PRIVATE -O1)
