// Sizes as people write them, read exactly.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ahpack {

inline constexpr int kMostPlaces = 18;

// units / 10^places, with no more places than the value needs.
struct Decimal {
  std::int64_t units = 0;
  int places = 0;

  // The value times 10^`target`, if that is whole and fits.
  std::optional<std::int64_t> Scale(int target) const;
  std::string ToString() const;
  double Approximate() const;

  bool operator==(const Decimal&) const = default;
  bool operator<(const Decimal& other) const;
};

// (150, 2) gives "1.5".
std::string InUnits(std::int64_t size, int places);

struct Numeral;

enum class DecimalMark : std::uint8_t { kUnknown, kPoint, kComma };

// Whether `text` is a number under either mark, such as -2, 1.5, 1,5, 1,234.5 or 1e3.
bool IsNumber(std::string_view text);

// Whether `text` is a number, or one with a unit of bytes: 10MiB, 4.7 GB, or the rounded 1.2K.
bool IsSize(std::string_view text);

// Reads the numbers of one input. "1,234" has two readings; the first number that has only one
// settles the mark for all the others.
class NumberReader {
 public:
  explicit NumberReader(DecimalMark mark = DecimalMark::kUnknown) : mark_(mark) {}

  // Refuses a negative number, and one of more than 18 digits.
  absl::StatusOr<Decimal> Read(std::string_view text);
  // The same, with an exact unit if it has one. Given `places`, it rounds up to that many.
  absl::StatusOr<Decimal> ReadSize(std::string_view text, std::optional<int> places = std::nullopt);
  // For a whole number from 0 up.
  absl::StatusOr<std::int64_t> ReadCount(std::string_view text);

  // Makes "1.234" ambiguous too, as it is in a file with semicolons.
  void DoubtPoints() { doubt_points_ = true; }
  // Makes Read return 0 for an ambiguous number, so that a pass can look further for the mark.
  void SkipAmbiguous() { skip_ambiguous_ = true; }
  DecimalMark mark() const { return mark_; }

 private:
  absl::StatusOr<Numeral> Parse(std::string_view text);

  DecimalMark mark_;
  bool doubt_points_ = false;
  bool skip_ambiguous_ = false;
};

// Whether Read failed for want of the mark.
bool IsAmbiguousNumber(const absl::Status& status);

}  // namespace ahpack
