// The paper's invariants of AH, checked on what a packer reports of its containers.
#pragma once

#include <string>
#include <vector>

#include "ahpack/core/packing/packer.h"
#include "ahpack/core/parameters/parameter_set.h"

namespace ahpack::reference {

class Lemmas {
 public:
  explicit Lemmas(const Packer& packer);

  // Call it after each item. Returns the name of a lemma that fails, or "".
  std::string Check(Size size, BinId bin);

 private:
  struct Held {
    Container container;
    Rational volume;
    std::int64_t items = 0;
    Rational total;
  };
  int ClassNumber(const Rational& size) const;
  bool UnmatchedDoNotFit() const;
  std::string CheckClass(int number) const;

  const Packer& packer_;
  const std::vector<SizeClass>& classes_;
  std::vector<std::vector<Rational>> sizes_;
  std::vector<std::vector<Held>> bins_;
};

}  // namespace ahpack::reference
