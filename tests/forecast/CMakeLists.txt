ahpack_test(forecast_test SOURCES forecast_test.cc)

if(NOT AHPACK_SANITIZE)
  add_executable(forecast_fit fit.cc training.cc trials.cc)
  ahpack_configure(forecast_fit)
  # The same draws on every processor.
  target_compile_options(forecast_fit PRIVATE -ffp-contract=off)
  set_target_properties(forecast_fit PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(forecast_fit PRIVATE ahpack::rules)
endif()
