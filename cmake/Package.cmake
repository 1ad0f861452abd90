# cmake --install, and the .deb.
include(CMakePackageConfigHelpers)

install(TARGETS ahpack_ah ahpack_analysis ahpack_base ahpack_checker ahpack_client ahpack_core
                ahpack_guard ahpack_index ahpack_parameters ahpack_proto ahpack_rules
                ahpack_transport
        EXPORT ahpack)

# Every later release must keep these working, so the list is short.
foreach(header
    client/client.h client/options.h client/pack_stream.h core/ah/container.h core/base/limits.h
    core/base/placement.h core/packing/live_packer.h
    core/analysis/certificate.h core/analysis/checker.h core/analysis/proof.h
    core/analysis/verifier.h core/base/rational.h core/base/reason.h core/packing/packer.h
    core/packing/policy.h core/parameters/builtin.h core/parameters/parameter_set.h)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ahpack/${folder})
endforeach()
install(DIRECTORY ${AHPACK_GENERATED_DIR}/ahpack/v1 DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ahpack
        FILES_MATCHING PATTERN *.h)
install(DIRECTORY proto/ahpack DESTINATION ${CMAKE_INSTALL_DATADIR}/ahpack/proto)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ahpack)
write_basic_package_version_file(ahpackConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ahpack NAMESPACE ahpack:: FILE ahpackTargets.cmake DESTINATION ${config_folder})
install(FILES cmake/ahpackConfig.cmake cmake/Dependencies.cmake
              ${PROJECT_BINARY_DIR}/ahpackConfigVersion.cmake
        DESTINATION ${config_folder})

if(NOT AHPACK_BUILD_PROGRAMS)
  return()
endif()
install(TARGETS ahpack ahpackd)
install(FILES deploy/systemd/ahpackd.service DESTINATION lib/systemd/system)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The ahpack project")
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The gRPC server ahpackd, the command ahpack, the protos and the C++ libraries.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Needed only to compile against the libraries.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS
       coinor-libclp-dev libabsl-dev libfmt-dev libgmp-dev libgrpc++-dev libprotobuf-dev libssl-dev
       libxxhash-dev nlohmann-json3-dev pkg-config protobuf-compiler-grpc)
include(CPack)
