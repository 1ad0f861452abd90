// What the packers ask of a rule.
//
// A rule knows a bin by a handle, which is given to another bin once this one has left the rule. So
// no decision may depend on a handle's value. Sizes are what the items take, from 0 to the
// capacity.
#pragma once

#include <concepts>
#include <span>
#include <utility>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/limits.h"
#include "ahpack/core/base/memory.h"

namespace ahpack {

// The packer enforces the limits. A rule may plan for them.
struct RuleOptions {
  Size capacity = 0;
  BinLimits limits;
  std::int64_t expected_items = 0;
};

// The open bins that a snapshot may name, as they are read. Each may be claimed once.
class SavedBins {
 public:
  virtual ~SavedBins() = default;
  // Reads a handle that was written with ByteWriter::Number, and gives the bin with its load as the
  // key. If it is no open bin, or has been claimed, the reader fails and nothing is found.
  virtual KeyedBin Claim(ByteReader& in) = 0;
};

template <class T>
concept Rule = requires(T rule, std::span<const KeyedBin> bins, ByteWriter& out, ByteReader& in,
                        SavedBins& saved) {
  // These bins of the rule, each with its load as the key, are cut and leave it. Often it is just
  // the bin of the last item.
  rule.Remove(bins);
  // A logical form, with a claim for each open bin. A new rule that loads it decides as this one
  // would. Load must be safe on any bytes, and reports a fault through the reader.
  std::as_const(rule).Save(out);
  rule.Load(in, saved);
  { rule.MemoryUsage() } -> std::same_as<size_t>;
};

// A rule that can run behind the guard. The Try functions place the item in one of its bins, or
// place nothing and return kNoBin. A rule seals a bin when it is full, and then forgets it.
template <class T>
concept GuardedRule =
    Rule<T> && std::constructible_from<T, RuleOptions> && requires(T rule, Size size, BinId bin) {
      // The bin that the rule wants, unless that is a new one. Called first, once for every item.
      { rule.TryPlace(size) } -> std::same_as<Placement>;
      // The fullest bin that fits.
      { rule.TryBestFit(size) } -> std::same_as<Placement>;
      { rule.Open(size, bin) } -> std::same_as<Placement>;
      // The bin other than `bin` that it would lose first to the limit on open bins, with its load
      // as the key; not found if there is none. `bin` is the last item's, and may not be the
      // rule's. Changes no later decision.
      { rule.Victim(bin) } -> std::same_as<KeyedBin>;
    };

}  // namespace ahpack
