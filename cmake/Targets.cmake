# Helpers that give every target the same flags and include paths.

# Sources include "ahpack/core/…" just as users of the installed headers do.
set(AHPACK_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)
set(AHPACK_GENERATED_DIR ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${AHPACK_INCLUDE_DIR}/ahpack ${AHPACK_GENERATED_DIR})
foreach(folder core proto server client tests)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${AHPACK_INCLUDE_DIR}/ahpack/${folder} SYMBOLIC)
endforeach()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
add_compile_options(-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
# For the targets whose loops matter.
set(AHPACK_HOT_OPTIONS $<$<CONFIG:Release>:-O3>)
if(AHPACK_SANITIZE)
  set(AHPACK_HOT_OPTIONS -O1)
  add_compile_options(-fsanitize=${AHPACK_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${AHPACK_SANITIZE})
endif()

function(ahpack_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_definitions(${target} PRIVATE AHPACK_VERSION="${PROJECT_VERSION}")
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
    -Wno-missing-field-initializers $<$<BOOL:${AHPACK_WERROR}>:-Werror>
    # GCC 12 reports overlapping copies inside std::string that do not exist (GCC bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${AHPACK_INCLUDE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endfunction()

# ahpack_library(NAME SOURCES … [PUBLIC deps…] [PRIVATE deps…]) makes ahpack_NAME, or ahpack::NAME.
function(ahpack_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(ahpack_${name} STATIC ${ARG_SOURCES})
  add_library(ahpack::${name} ALIAS ahpack_${name})
  set_target_properties(ahpack_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_options(ahpack_${name} PRIVATE -fno-semantic-interposition)
  ahpack_configure(ahpack_${name})
  target_link_libraries(ahpack_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# Lets `target` write #include "<file name>.inc" for the file's text as a string literal.
function(ahpack_embed target)
  foreach(path ${ARGN})
    cmake_path(GET path FILENAME name)
    file(READ ${path} text)
    file(CONFIGURE OUTPUT ${AHPACK_GENERATED_DIR}/${name}.inc CONTENT "R\"embed(@text@)embed\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  endforeach()
  target_include_directories(${target} SYSTEM PRIVATE ${AHPACK_GENERATED_DIR})
endfunction()

# ahpack_proto_library(NAME ROOT dir FILES … [GRPC]) compiles FILES, which are relative to ROOT.
function(ahpack_proto_library name)
  cmake_parse_arguments(ARG "GRPC" "ROOT" "FILES" ${ARGN})
  list(TRANSFORM ARG_FILES PREPEND ${ARG_ROOT}/ OUTPUT_VARIABLE inputs)
  set(suffixes pb.cc pb.h)
  set(libraries protobuf::libprotobuf)
  if(ARG_GRPC)
    list(APPEND suffixes grpc.pb.cc grpc.pb.h)
    list(APPEND libraries gRPC::grpc++)
    set(plugin --grpc_out=${AHPACK_GENERATED_DIR}
               --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  foreach(suffix ${suffixes})
    list(TRANSFORM ARG_FILES REPLACE "(.*)\\.proto$" "${AHPACK_GENERATED_DIR}/\\1.${suffix}"
         OUTPUT_VARIABLE files)
    list(APPEND outputs ${files})
  endforeach()
  add_custom_command(OUTPUT ${outputs} DEPENDS ${inputs} VERBATIM
    COMMAND protobuf::protoc -I${ARG_ROOT} --cpp_out=${AHPACK_GENERATED_DIR} ${plugin} ${inputs})
  add_library(ahpack_${name} STATIC ${outputs})
  add_library(ahpack::${name} ALIAS ahpack_${name})
  # Generated files reuse static names, so they cannot share a translation unit.
  set_target_properties(ahpack_${name} PROPERTIES
    EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
  target_compile_options(ahpack_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(ahpack_${name} SYSTEM PUBLIC $<BUILD_INTERFACE:${AHPACK_GENERATED_DIR}>)
  target_link_libraries(ahpack_${name} PUBLIC ${libraries})
endfunction()
