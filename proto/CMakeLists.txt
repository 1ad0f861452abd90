ahpack_proto_library(proto GRPC
  ROOT ${CMAKE_CURRENT_SOURCE_DIR}
  FILES ahpack/v1/analysis.proto ahpack/v1/exact.proto ahpack/v1/packing.proto)

ahpack_library(transport SOURCES transport.cc PUBLIC ahpack::base)
ahpack_library(convert SOURCES convert.cc convert_settings.cc PUBLIC ahpack::core ahpack::proto)
