# Built here too, so that the linter sees it.
add_subdirectory(${PROJECT_SOURCE_DIR}/client/examples/cpp example)
set_target_properties(example in_process PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} EXCLUDE_FROM_ALL ON)

foreach(case demo python_wheel python_git node reflection no_services package fetch_content)
  add_test(NAME Delivery.${case} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND tests/delivery/delivery.sh ${PROJECT_BINARY_DIR} ${case})
  set_tests_properties(Delivery.${case} PROPERTIES LABELS delivery)
endforeach()
# The longest test starts first.
set_tests_properties(Delivery.fetch_content PROPERTIES COST 100)
