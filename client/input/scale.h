// From sizes as they were written to the whole numbers that are packed.
#pragma once

#include "ahpack/client/input/readers.h"
#include "ahpack/core/base/limits.h"

namespace ahpack {

// What is packed for one item of the input.
struct Pieces {
  std::int64_t size = 0;
  // The pieces of that size: 0 if the item is skipped.
  std::int64_t whole = 1;
  // One more piece, unless it is 0.
  std::int64_t remainder = 0;

  std::int64_t count() const { return whole + (remainder > 0 ? 1 : 0); }
};

class Scale {
 public:
  // `finest` has the most decimal places of the sizes.
  static absl::StatusOr<Scale> Create(const ItemOptions& options, const Decimal& capacity,
                                      const Entry& finest);

  absl::StatusOr<Pieces> Cut(const Decimal& size) const;

  int places() const { return places_; }
  // Both with the kerf, since n pieces have only n - 1 cuts between them.
  std::int64_t capacity() const { return capacity_; }
  std::int64_t item_overhead() const { return limits_.item_overhead; }

 private:
  int places_ = 0;
  std::int64_t capacity_ = 0;
  std::int64_t kerf_ = 0;
  BinLimits limits_;
  Oversize oversize_ = Oversize::kReject;
};

}  // namespace ahpack
