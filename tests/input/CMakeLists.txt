find_package(ZLIB REQUIRED)

ahpack_test(input_test
  SOURCES forms_test.cc fuzz_test.cc json_test.cc labels_test.cc listings_test.cc properties_test.cc
          sizes_test.cc
  LIBRARIES ahpack::input rapidcheck ZLIB::ZLIB)
