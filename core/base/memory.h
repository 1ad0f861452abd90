#pragma once

#include <cstddef>
#include <vector>

namespace ahpack {

using std::size_t;

template <class T>
size_t HeapBytes(const std::vector<T>& values) {
  return values.capacity() * sizeof(T);
}

}  // namespace ahpack
