# Gives ahpack::core (packers and analysis, in process) and ahpack::client (the gRPC client).
include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/ahpackTargets.cmake)
