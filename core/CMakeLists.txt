ahpack_library(base
  SOURCES base/bytes.cc base/column.cc base/limits.cc base/rational.cc base/status.cc base/text.cc
  PUBLIC absl::int128 absl::status absl::statusor fmt::fmt PkgConfig::AHPACK_GMP Threads::Threads)

ahpack_library(parameters
  SOURCES parameters/builtin.cc parameters/parameter_set.cc parameters/table.cc
  PUBLIC ahpack::base)
ahpack_embed(ahpack_parameters parameters/data/paper.tsv parameters/data/tuned.tsv
  parameters/data/refined.tsv)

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
ahpack_embed(ahpack_analysis analysis/data/paper-witnesses.tsv analysis/data/tuned-witnesses.tsv
  analysis/data/refined-witnesses.tsv)

add_subdirectory(assess)
add_subdirectory(tune)

ahpack_library(index SOURCES index/bin_index.cc index/bin_trie.cc PUBLIC ahpack::base)

ahpack_library(rules
  SOURCES rules/first_fit.cc rules/forecast.cc rules/forecast/constants.cc rules/forecast/planner.cc
          rules/forecast/prices.cc rules/forecast/sizes.cc rules/sum_of_squares.cc
  PUBLIC ahpack::index)

ahpack_library(ah
  SOURCES ah/advanced_harmonic.cc ah/classifier.cc ah/containers.cc ah/plan_upkeep.cc
  PUBLIC ahpack::rules ahpack::parameters)

ahpack_library(guard SOURCES guard/credits.cc guard/worth.cc PUBLIC ahpack::ah ahpack::analysis)

ahpack_library(core
  SOURCES packing/audit.cc packing/live_engine.cc packing/live_packer.cc packing/packer.cc
          packing/policy.cc packing/settings.cc packing/size_sums.cc
  PUBLIC ahpack::guard)

# Under a sanitizer, their tests take minutes without -O1. Otherwise -O3 vectorises the batch loops.
foreach(name index rules ah guard core)
  target_compile_options(ahpack_${name} PRIVATE ${AHPACK_HOT_OPTIONS})
endforeach()
if(AHPACK_SANITIZE)
  target_compile_options(ahpack_analysis PRIVATE -O1)
endif()
