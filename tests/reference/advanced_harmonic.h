// Section 3 of the paper, word for word: exact fractions, and a scan of the bins for every choice.
#pragma once

#include <functional>
#include <vector>

#include "ahpack/core/packing/packer.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack::reference {

class AdvancedHarmonic {
 public:
  AdvancedHarmonic(const ParameterSet& parameters, Size capacity)
      : classes_(parameters.classes()), capacity_(capacity) {}

  Placement Place(Size size, BinId& next_bin);

 private:
  using Kind = Container::Kind;
  struct Box {
    Kind kind;
    int size_class;  // An index of `classes_`, or -1 for a huge item.
    Rational type;
    Rational volume;
    Rational contents;  // A count, or a total size in the tiny class.

    bool positive() const { return 2 * volume > 1; }
  };
  struct Bin {
    BinId id;
    std::vector<Box> boxes;
    std::int64_t waiting_since;
  };

  Bin& PlaceHuge(const Rational& size);
  Bin& PlaceSmallOrTiny(int j, const Rational& size);
  Bin& PlaceLarge(int j, const Rational& size);
  Bin* FindForNegative(const Box& box);
  Bin* FindForPositive(const Box& box);

  // Best Fit among the bins whose only container `accept`s.
  Bin* Best(const std::function<bool(const Box&)>& accept);
  Bin* BestPartner(const Box& box);
  Bin* BestTemporary(int j);
  Bin& Put(Bin* bin, Box box);
  void MakeType2(Bin& bin, Kind kind);
  // n_ij, or n_j for type 0.
  std::int64_t Count(int j, const Rational& type = 0) const;
  bool WantsType2(int j) const;
  bool Open(const Box& box) const;
  bool Sealed(const Bin& bin) const;

  const std::vector<SizeClass>& classes_;
  Size capacity_;
  std::vector<Bin> bins_;
  std::vector<size_t> declared_;  // Indexes of `bins_`, oldest first.
  BinId next_bin_ = 0;
  std::int64_t clock_ = 0;
};

}  // namespace ahpack::reference
