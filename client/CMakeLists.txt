ahpack_library(client
  SOURCES client.cc connection.cc pack_stream.cc watch.cc watchdog.cc
  PUBLIC ahpack::base ahpack::proto
  PRIVATE ahpack::transport)

if(NOT AHPACK_BUILD_PROGRAMS)
  return()
endif()

add_subdirectory(input)

# The parser is slow to compile, so it has a target of its own.
ahpack_library(command_line
  SOURCES cli/command_line.cc cli/help.cc
  PUBLIC ahpack::base
  PRIVATE CLI11::CLI11)

ahpack_library(commands
  SOURCES cli/analysis_commands.cc cli/command.cc cli/compare_command.cc cli/comparison.cc
          cli/comparison_page.cc cli/feed_commands.cc cli/fill_chart.cc cli/flag_values.cc cli/html.cc
          cli/output.cc cli/pack_command.cc cli/pack_in_process.cc cli/pack_on_server.cc
          cli/pack_output.cc cli/packing_flags.cc cli/program.cc cli/progress.cc cli/query_commands.cc
          cli/session_commands.cc cli/session_page.cc cli/session_record.cc cli/shipper.cc
          cli/temporary_session.cc cli/verification_page.cc
          cli/assess_command.cc cli/parameter_files.cc cli/tune_command.cc
  PUBLIC ahpack::command_line ahpack::core ahpack::input
  PRIVATE ahpack::assess ahpack::client ahpack::convert ahpack::transport ahpack::tune)
ahpack_embed(ahpack_commands cli/page.css)

add_executable(ahpack cli/main.cc)
ahpack_configure(ahpack)
target_link_libraries(ahpack PRIVATE ahpack::commands absl::synchronization)
# None is hot, and all compile twice as fast this way.
foreach(target ahpack ahpack_command_line ahpack_commands)
  target_compile_options(${target} PRIVATE -O1)
endforeach()
