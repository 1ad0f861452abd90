// The saved form of a rule whose state is its open bins, in the order that each reached its load.
#pragma once

#include <vector>

#include "ahpack/core/rules/rule.h"

namespace ahpack {

template <class Index>
void SaveByLoad(const Index& index, ByteWriter& out) {
  std::vector<KeyedBin> bins;
  index.List(bins);
  out.Number(std::ssize(bins));
  for (const KeyedBin& bin : bins) out.Number(bin.bin);
}

template <class Rule>
void LoadByLoad(Rule& rule, ByteReader& in, SavedBins& saved) {
  for (std::int64_t count = in.Count(); count > 0 && in.ok(); --count) {
    if (const KeyedBin bin = saved.Claim(in); bin.found())
      in.Require(!rule.Open(bin.key, bin.bin).sealed);
  }
}

}  // namespace ahpack
