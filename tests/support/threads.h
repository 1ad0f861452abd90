#pragma once

#include <functional>
#include <thread>
#include <vector>

namespace ahpack::test {

// Runs `work(0)` to `work(count - 1)` at once, and waits for all.
inline void InParallel(int count, const std::function<void(int)>& work) {
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (int i = 0; i < count; ++i) threads.emplace_back(work, i);
}

}  // namespace ahpack::test
