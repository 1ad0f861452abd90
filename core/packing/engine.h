// The seam between Packer and the algorithms.
#pragma once

#include <span>
#include <utility>

#include "ahpack/core/packing/packer.h"

namespace ahpack {

class AdvancedHarmonic;
class Credits;

class Engine {
 public:
  virtual ~Engine() = default;

  // Places sizes that have been checked, and updates the counts of bins in `totals`.
  virtual void Pack(std::span<const Size> sizes, Size capacity, std::span<Placement> placements,
                    Totals& totals) = 0;
  virtual size_t MemoryUsage() const = 0;
  // Null where the policy has none.
  virtual const AdvancedHarmonic* advanced_harmonic() const = 0;
  virtual const Credits* credits() const = 0;
};

// An algorithm places one size from 0 to the capacity. To open a bin it takes `next_bin++`, so that
// several algorithms can share one numbering.
template <class T>
concept Algorithm = requires(T algorithm, Size size, BinId& next_bin) {
  { algorithm.Place(size, next_bin) } -> std::same_as<Placement>;
  { algorithm.MemoryUsage() } -> std::same_as<size_t>;
};

// One virtual call a batch, so that the algorithm is inlined in the loop.
template <Algorithm T>
class EngineFor final : public Engine {
 public:
  template <class... Args>
  explicit EngineFor(Args&&... args) : algorithm_(std::forward<Args>(args)...) {}

  [[gnu::flatten]] void Pack(std::span<const Size> sizes, Size capacity,
                             std::span<Placement> placements, Totals& totals) override {
    auto next_bin = static_cast<BinId>(totals.bins);
    std::int64_t sealed = 0;
    for (size_t i = 0; i < sizes.size(); ++i) {
      const Placement placement = sizes[i] > capacity ? Placement{.bin = next_bin++, .sealed = true}
                                                      : algorithm_.Place(sizes[i], next_bin);
      sealed += int{placement.sealed} + int{placement.left_behind != kNoBin};
      placements[i] = placement;
    }
    totals.bins = next_bin;
    totals.sealed_bins += sealed;
  }

  size_t MemoryUsage() const override { return sizeof(*this) + algorithm_.MemoryUsage(); }

  const AdvancedHarmonic* advanced_harmonic() const override {
    if constexpr (std::same_as<T, AdvancedHarmonic>) return &algorithm_;
    if constexpr (kGuarded) return algorithm_.advanced_harmonic();
    return nullptr;
  }

  const Credits* credits() const override {
    if constexpr (kGuarded) return &algorithm_.credits();
    return nullptr;
  }

 private:
  static constexpr bool kGuarded = requires(const T& algorithm) { algorithm.credits(); };

  T algorithm_;
};

}  // namespace ahpack
