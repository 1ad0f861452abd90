// The streams that the forecast's constants are fitted on. All are generated.
#pragma once

#include "ahpack/tests/forecast/draws.h"

namespace ahpack::test {

// Streams of one length and capacity, from one distribution that is itself drawn from a family.
struct Lesson {
  // Like the literature's benchmarks: a middle band or a Weibull hump, at a capacity near 120.
  bool classic = false;
  bool sorted = false;
  std::vector<Stream> streams;
};

// The streams have about `items` items in all (4,000 if classic), or there is one that is longer.
Lesson DrawLesson(Draws& draws, std::int64_t length, std::int64_t items);

}  // namespace ahpack::test
