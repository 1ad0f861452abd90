find_package(ZLIB REQUIRED)

ahpack_library(input
  SOURCES analysis_files.cc benchmark_files.cc cells.cc decimal.cc gunzip.cc held_items.cc input.cc
          item_file.cc json_records.cc layout.cc layout_columns.cc layout_header.cc layout_json.cc
          layout_listing.cc lines.cc names.cc readers.cc row_checks.cc scale.cc shuffle.cc survey.cc
          table.cc text_reader.cc units.cc
  PUBLIC ahpack::checker
  PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB)
