#include "ahpack/core/base/limits.h"

namespace ahpack {

std::string_view SealReasonName(SealReason reason) {
  constexpr std::array<std::string_view, SealCounts().size()> kNames = {
      "none",  "full", "policy", "oversize", "open-bins",
      "items", "load", "wait",   "manual",   "finish"};
  const auto index = static_cast<std::size_t>(reason);
  return index < kNames.size() ? kNames[index] : "unknown";
}

}  // namespace ahpack
