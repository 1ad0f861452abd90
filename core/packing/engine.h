// The seam between Packer and the algorithms.
#pragma once

#include <span>

#include "ahpack/core/ah/containers.h"
#include "ahpack/core/packing/packer.h"

// Inlines everything into a batch loop. Under a sanitizer that would take minutes to compile.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define AHPACK_FLATTEN
#else
#define AHPACK_FLATTEN [[gnu::flatten]]
#endif

namespace ahpack {

class AdvancedHarmonic;
class Credits;

// What an audit looks at. Null where the policy has none.
struct ProvedParts {
  const AdvancedHarmonic* ah = nullptr;
  const Credits* credits = nullptr;
};

// One virtual call a batch, so that the algorithm is inlined in the loop.
class Engine {
 public:
  virtual ~Engine() = default;

  // For sizes that have been checked.
  virtual absl::Status Pack(std::span<const Size> sizes, std::span<Placement> placements) = 0;
  virtual Totals totals() const = 0;
  virtual PlanCode Plan(BinId bin) const = 0;
  virtual ProvedParts parts() const = 0;
  virtual size_t MemoryUsage() const = 0;
};

}  // namespace ahpack
