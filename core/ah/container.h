// What a caller can learn of AH's plan for a bin.
#pragma once

#include <cstdint>
#include <optional>

#include "ahpack/core/base/rational.h"

namespace ahpack {

// AH groups the items of one class in a container, and puts at most two containers in a bin.
struct Container {
  enum class Kind : std::uint8_t {
    kHuge,
    kTemporaryType1,
    kRegularType1,
    kDeclaredType2,
    kRegularType2,
    kSmall,
    kTiny,
  };
  Kind kind = Kind::kHuge;
  int size_class = 1;  // The paper's j.
  Rational type;       // As in ContainerType.
  // A fraction of the capacity; absent where the volume is the size of the container's one item.
  std::optional<Rational> volume;
  bool positive = false;
  bool closed = false;
};

}  // namespace ahpack
