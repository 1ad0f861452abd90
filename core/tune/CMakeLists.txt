ahpack_library(tune
  SOURCES draft.cc moves.cc step.cc tune.cc weighing.cc
  PUBLIC ahpack::analysis
  PRIVATE PkgConfig::AHPACK_CLP)
if(AHPACK_SANITIZE)
  target_compile_options(ahpack_tune PRIVATE -O1)
endif()
