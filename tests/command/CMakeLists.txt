ahpack_test(command_test
  SOURCES analysis_test.cc assess_test.cc cases_test.cc compare_test.cc in_process_test.cc
          pack_test.cc recipes_test.cc shipping_test.cc tune_test.cc usage_test.cc
  LIBRARIES nlohmann_json::nlohmann_json)
add_dependencies(command_test ahpack ahpackd)
