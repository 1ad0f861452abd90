# The C++, Python and Node clients against real servers. ./dev test makes the virtual environments.
add_executable(cpp_driver drivers/cpp_driver.cc)
ahpack_configure(cpp_driver)
target_compile_options(cpp_driver PRIVATE -O0)
target_link_libraries(cpp_driver PRIVATE ahpack::client absl::synchronization
                      nlohmann_json::nlohmann_json)
set_target_properties(cpp_driver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

function(client_test name)
  add_test(NAME Clients.${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(Clients.${name} PROPERTIES LABELS clients COST 20
    ENVIRONMENT AHPACK_BUILD=${PROJECT_BINARY_DIR})
endfunction()

set(newest ${PROJECT_SOURCE_DIR}/build/venv/bin/pytest --quiet)
set(oldest ${PROJECT_SOURCE_DIR}/build/venv-oldest/bin/pytest --quiet)
client_test(cpp ${newest} tests/clients/scenarios --clients cpp)
client_test(python ${newest} tests/clients --clients blocking,asyncio)
# These two spend seconds waiting for HAProxy.
client_test(python_oldest ${oldest} tests/clients --clients blocking,asyncio
            -k "not no_replica and not frozen_replica")
client_test(node ${newest} tests/clients --clients node --ignore tests/clients/packages/test_python.py)
client_test(node_particulars tests/clients/packages/node.sh ${PROJECT_BINARY_DIR})

client_test(node_build npm run --silent --workspace client/node build)
set_tests_properties(Clients.node_build PROPERTIES FIXTURES_SETUP node_package)
set_tests_properties(Clients.node Clients.node_particulars PROPERTIES FIXTURES_REQUIRED node_package)
