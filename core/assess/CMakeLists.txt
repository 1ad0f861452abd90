# The checks are a target of their own so that they cannot reach the search or the LP.
ahpack_library(evidence SOURCES evidence.cc tally.cc PUBLIC ahpack::base absl::flat_hash_map)

ahpack_library(assess
  SOURCES assess.cc dive.cc greedy.cc model.cc pattern_lp.cc pricing.cc
  PUBLIC ahpack::evidence
  PRIVATE PkgConfig::AHPACK_CLP)

# -O3 vectorises the knapsacks.
foreach(name evidence assess)
  target_compile_options(ahpack_${name} PRIVATE ${AHPACK_HOT_OPTIONS})
endforeach()
