// Kinds of generated stream that the fit does not use. Each has a fixed length and capacity.
#pragma once

#include "ahpack/tests/forecast/draws.h"

namespace ahpack::test {

struct Kind {
  enum class Order : std::uint8_t { kRandom, kAscending, kDescending };

  const char* name;
  Size capacity;
  std::int64_t length;
  Shape shape;
  Order order = Order::kRandom;

  // Enough to hold `items`, and at least one. The seed comes from the name.
  std::vector<Stream> Streams(std::int64_t items) const;
};

std::vector<Kind> HeldOutKinds();

}  // namespace ahpack::test
