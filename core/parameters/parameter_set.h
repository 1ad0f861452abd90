// The parameters of Advanced Harmonic: size classes and the shares of their container types.
//
// Source: Balogh, Békési, Dósa, Epstein and Levin, "A new and improved algorithm for online bin
// packing", section 2. "The paper" means this one throughout the project.
#pragma once

#include <absl/status/statusor.h>

#include <string>
#include <vector>

#include "ahpack/core/base/rational.h"

namespace ahpack {

// Limits that keep the analysis of a caller's set short. The paper has 211 classes and 426 types.
inline constexpr size_t kMaxClasses = 1000;
inline constexpr size_t kMaxTypesPerClass = 64;
inline constexpr size_t kMaxTypes = 4000;
inline constexpr int kMaxItemsPerContainer = 10000;
inline constexpr std::int64_t kMaxInverseShare = 1'000'000'000'000'000;

struct ContainerType {
  // The number of items; in the tiny class, the volume as a fraction of the capacity.
  Rational type;
  // The paper's α: this type's share of the class's containers.
  Rational share;

  bool operator==(const ContainerType&) const = default;
};

// The items with lower < size / capacity <= upper.
struct SizeClass {
  Rational lower;
  Rational upper;
  std::vector<ContainerType> types;

  bool tiny() const { return lower == 0; }
  // Sizes in (1/3, 1/2].
  bool large() const { return upper > Rational(1, 3); }
  // The paper's A: the most that a full container of this type can hold.
  Rational Volume(const ContainerType& container) const;
  // 0 for a type that the class lacks.
  Rational Share(int type) const;

  bool operator==(const SizeClass&) const = default;
};

// A set that satisfies every rule the analysis assumes. Immutable.
class ParameterSet {
 public:
  // `classes` run from the one that ends at 1/2 down to the tiny class. Huge items have no entry.
  // An error names the class and the rule it breaks.
  static absl::StatusOr<ParameterSet> Create(std::string name, std::vector<SizeClass> classes);

  // The paper's j for classes()[index].
  static int ClassNumber(size_t index) { return static_cast<int>(index) + 2; }

  const std::string& name() const { return name_; }
  // Each class has its types in ascending order.
  const std::vector<SizeClass>& classes() const { return classes_; }

 private:
  ParameterSet(std::string name, std::vector<SizeClass> classes)
      : name_(std::move(name)), classes_(std::move(classes)) {}

  std::string name_;
  std::vector<SizeClass> classes_;
};

}  // namespace ahpack
