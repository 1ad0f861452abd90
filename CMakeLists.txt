cmake_minimum_required(VERSION 3.25)
project(ahpack VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Online bin packing service with a proved worst case")

option(AHPACK_BUILD_PROGRAMS "Build ahpackd and ahpack" ${PROJECT_IS_TOP_LEVEL})
option(AHPACK_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(AHPACK_WERROR "Treat compiler warnings as errors" OFF)
set(AHPACK_SANITIZE "" CACHE STRING "Value for -fsanitize=, or empty")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

if(AHPACK_BUILD_PROGRAMS)
  find_package(CLI11 CONFIG REQUIRED)
endif()

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(client)
if(AHPACK_BUILD_PROGRAMS)
  add_subdirectory(server)
endif()
if(AHPACK_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Package.cmake)
endif()
