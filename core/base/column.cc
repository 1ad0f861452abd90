#include "ahpack/core/base/column.h"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

namespace ahpack {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kLargestOnHeap = kHugePage / 4;
constexpr std::size_t kSmallestBlock = 64;

// Huge pages need an aligned address, which mmap does not promise.
void* MapAligned(std::size_t bytes) {
  std::size_t room = bytes + kHugePage;
  void* const start =
      mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  void* aligned = start;
  std::align(kHugePage, bytes, aligned, room);
  if (aligned != start) munmap(start, bytes + kHugePage - room);
  munmap(static_cast<char*>(aligned) + bytes, room - bytes);
  // Only advice: where it fails, the pages are ordinary ones.
  madvise(aligned, bytes, MADV_HUGEPAGE);
  return aligned;
}

}  // namespace

ZeroedBlock::~ZeroedBlock() {
  if (mapped_ > 0) {
    munmap(data_, mapped_);
  } else {
    std::free(data_);
  }
}

void ZeroedBlock::Grow(std::size_t bytes) {
  const std::size_t reserve = std::bit_ceil(std::max(bytes, kSmallestBlock));
  if (reserve > mapped_) {
    ZeroedBlock larger;
    if (reserve > kLargestOnHeap) {
      larger.data_ = MapAligned(std::max(reserve, kHugePage));
      larger.mapped_ = std::max(reserve, kHugePage);
    } else {
      larger.data_ = std::calloc(reserve, 1);
      if (larger.data_ == nullptr) throw std::bad_alloc();
    }
    if (mapped_ > 0 && mremap(data_, mapped_, larger.mapped_, MREMAP_MAYMOVE | MREMAP_FIXED,
                              larger.data_) != MAP_FAILED) {
      data_ = nullptr;
      mapped_ = 0;
    } else if (size_ > 0) {
      std::memcpy(larger.data_, data_, size_);
    }
    Swap(larger);
  }
  // A page costs nothing until it is touched.
  size_ = mapped_ == 0 ? reserve : (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace ahpack
