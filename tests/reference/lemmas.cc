#include "ahpack/tests/reference/lemmas.h"

#include <algorithm>

#include "ahpack/core/parameters/builtin.h"

namespace ahpack::reference {

Lemmas::Lemmas(const Packer& packer)
    : packer_(packer), classes_(FindParameterSet(packer.options().parameters).value()->classes()) {}

int Lemmas::ClassNumber(const Rational& size) const {
  return 1 + static_cast<int>(std::ranges::partition_point(
                                  classes_, [&](const SizeClass& c) { return size <= c.upper; }) -
                              classes_.begin());
}

// An item changes only the bin that it goes to, and only the classes in that bin.
std::string Lemmas::Check(Size size, BinId bin) {
  if (bin == bins_.size()) {
    bins_.emplace_back();
    sizes_.emplace_back();
  }
  sizes_[bin].push_back(Fraction(size, packer_.options().capacity));
  bins_[bin].clear();
  for (const Container& container : packer_.Containers(bin)) {
    Held held{container, 0, 0, 0};
    for (const Rational& item : sizes_[bin]) {
      if (ClassNumber(item) != container.size_class) continue;
      ++held.items;
      held.total += item;
    }
    held.volume = container.volume.value_or(held.total);
    bins_[bin].push_back(std::move(held));
  }
  if (!UnmatchedDoNotFit()) return "Lemma 3";
  for (const Held& held : bins_[bin]) {
    if (held.container.size_class == 1) continue;
    if (std::string failed = CheckClass(held.container.size_class); !failed.empty()) return failed;
  }
  return "";
}

bool Lemmas::UnmatchedDoNotFit() const {
  std::array<Rational, 2> least = {1, 1};
  for (const std::vector<Held>& bin : bins_) {
    if (bin.size() != 1) continue;
    Rational& of_sign = least[bin[0].container.positive ? 1 : 0];
    of_sign = std::min(of_sign, bin[0].volume);
  }
  return least[0] + least[1] > 1;
}

std::string Lemmas::CheckClass(int number) const {
  const SizeClass& c = classes_[number - 2];
  std::int64_t containers = 0;
  std::int64_t pairs = 0;
  std::int64_t declared = 0;
  std::int64_t items = 0;
  std::int64_t unfilled = 0;
  for (const std::vector<Held>& bin : bins_) {
    // A bin may hold two containers of one class, and then its items cannot be told apart.
    const bool twins =
        bin.size() == 2 && bin[0].container.size_class == bin[1].container.size_class;
    for (const Held& held : bin) {
      if (held.container.size_class != number) continue;
      ++containers;
      items += held.items;
      pairs += held.container.type == 2 ? 1 : 0;
      declared += held.container.kind == Container::Kind::kDeclaredType2 ? 1 : 0;
      const bool filled =
          c.tiny() ? held.total > held.volume - c.upper : held.items == held.container.type;
      unfilled += (twins ? held.container.closed : filled) ? 0 : 1;
    }
  }
  if (!c.large()) return unfilled <= 1 ? "" : "Lemma 10";
  if (pairs > Floor(c.Share(2) * containers) ||
      containers - pairs > Floor(c.Share(1) * containers) + 2) {
    return "Lemma 5";
  }
  if (containers > items / (1 + c.Share(2)) + 2 ||
      containers < (items + declared) / (1 + c.Share(2))) {
    return "Lemma 7";
  }
  return declared <= 4 ? "" : "Lemma 9";
}

}  // namespace ahpack::reference
