cmake_minimum_required(VERSION 3.25)
project(ahpack_example LANGUAGES CXX)

set(AHPACK_GIT_URL "" CACHE STRING "Build ahpack from this repository, not the installed one")
if(AHPACK_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(ahpack GIT_REPOSITORY ${AHPACK_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(ahpack)
elseif(NOT TARGET ahpack::client)
  find_package(ahpack 1.0 REQUIRED)
endif()

add_executable(example example.cc)
target_link_libraries(example PRIVATE ahpack::client)

add_executable(in_process in_process.cc)
target_link_libraries(in_process PRIVATE ahpack::core)
