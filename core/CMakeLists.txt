ahpack_library(base
  SOURCES base/column.cc base/rational.cc base/status.cc base/text.cc
  PUBLIC absl::int128 absl::status absl::statusor fmt::fmt PkgConfig::AHPACK_GMP Threads::Threads)

ahpack_library(parameters
  SOURCES parameters/builtin.cc parameters/parameter_set.cc parameters/table.cc
  PUBLIC ahpack::base)
ahpack_embed(ahpack_parameters parameters/data/paper.tsv parameters/data/tuned.tsv)

# The checker is a target of its own so that it cannot reach the solver or the LP.
ahpack_library(checker
  SOURCES analysis/certificate.cc analysis/checker.cc
  PUBLIC ahpack::parameters
  PRIVATE nlohmann_json::nlohmann_json PkgConfig::AHPACK_XXHASH)

ahpack_library(analysis
  SOURCES analysis/frozen.cc analysis/knapsack.cc analysis/scenario.cc analysis/verifier.cc
          analysis/weights.cc analysis/witness_search.cc
  PUBLIC ahpack::checker
  PRIVATE PkgConfig::AHPACK_CLP)
ahpack_embed(ahpack_analysis analysis/data/paper-witnesses.tsv analysis/data/tuned-witnesses.tsv)

ahpack_library(core
  SOURCES packing/advanced_harmonic.cc packing/audit.cc packing/bin_index.cc packing/bin_trie.cc
          packing/classifier.cc packing/containers.cc packing/credits.cc packing/first_fit.cc
          packing/packer.cc packing/policy.cc packing/sum_of_squares.cc packing/worth.cc
  PUBLIC ahpack::analysis)

# Under a sanitizer, their tests take minutes without -O1. Otherwise -O3 vectorises the batch loops.
if(AHPACK_SANITIZE)
  target_compile_options(ahpack_analysis PRIVATE -O1)
  target_compile_options(ahpack_core PRIVATE -O1)
else()
  target_compile_options(ahpack_core PRIVATE $<$<CONFIG:Release>:-O3>)
endif()
