#include "ahpack/tests/reference/advanced_harmonic.h"

#include <algorithm>

namespace ahpack::reference {

Placement AdvancedHarmonic::Place(Size size, BinId& next_bin) {
  ++clock_;
  next_bin_ = next_bin;
  const Rational z = Fraction(size, capacity_);
  int j = 0;
  while (z <= classes_[j].lower && !classes_[j].tiny()) ++j;
  const Bin& bin = 2 * z > 1             ? PlaceHuge(z)
                   : classes_[j].large() ? PlaceLarge(j, z)
                                         : PlaceSmallOrTiny(j, z);
  next_bin = next_bin_;
  return {.bin = bin.id, .sealed = Sealed(bin)};
}

AdvancedHarmonic::Bin& AdvancedHarmonic::PlaceHuge(const Rational& size) {
  const Box box{Kind::kHuge, -1, 1, size, 1};
  return Put(BestPartner(box), box);
}

AdvancedHarmonic::Bin& AdvancedHarmonic::PlaceSmallOrTiny(int j, const Rational& size) {
  const SizeClass& c = classes_[j];
  const Rational amount = c.tiny() ? size : 1;
  for (Bin& bin : bins_) {
    for (Box& box : bin.boxes) {
      if (box.size_class != j || !Open(box)) continue;
      box.contents += amount;
      return bin;
    }
  }
  const ContainerType& type = *std::ranges::find_if(c.types, [&](const ContainerType& t) {
    return Count(j, t.type) <= Floor(t.share * Count(j));
  });
  const Box box{c.tiny() ? Kind::kTiny : Kind::kSmall, j, type.type, c.Volume(type), amount};
  return Put(box.positive() ? FindForPositive(box) : FindForNegative(box), box);
}

AdvancedHarmonic::Bin* AdvancedHarmonic::FindForNegative(const Box& box) {
  if (Bin* positive = BestPartner(box)) return positive;
  for (int j = 0; classes_[j].large(); ++j) {
    Bin* temporary = BestTemporary(j);
    if (temporary == nullptr || 2 * classes_[j].upper + box.volume > 1 || !WantsType2(j)) continue;
    MakeType2(*temporary, Kind::kDeclaredType2);
    declared_.push_back(temporary - bins_.data());
    return temporary;
  }
  return nullptr;
}

AdvancedHarmonic::Bin* AdvancedHarmonic::FindForPositive(const Box& box) {
  Bin* settled = Best([&](const Box& other) {
    return !other.positive() && other.kind != Kind::kTemporaryType1 &&
           other.volume + box.volume <= 1;
  });
  return settled != nullptr ? settled : BestPartner(box);
}

AdvancedHarmonic::Bin& AdvancedHarmonic::PlaceLarge(int j, const Rational& size) {
  for (const size_t index : declared_) {
    for (Box& box : bins_[index].boxes) {
      if (box.size_class != j || box.kind != Kind::kDeclaredType2) continue;
      box.kind = Kind::kRegularType2;
      return bins_[index];
    }
  }
  if (!WantsType2(j)) {
    Box box{Kind::kTemporaryType1, j, 1, size, 1};
    Bin* positive = BestPartner(box);
    if (positive != nullptr) box.kind = Kind::kRegularType1;
    return Put(positive, box);
  }
  const Box box{Kind::kDeclaredType2, j, 2, 2 * classes_[j].upper, 1};
  Bin* negative = BestPartner(box);
  if (Bin* temporary = BestTemporary(j); negative == nullptr && temporary != nullptr) {
    MakeType2(*temporary, Kind::kRegularType2);
    return *temporary;
  }
  Bin& bin = Put(negative, box);
  declared_.push_back(&bin - bins_.data());
  return bin;
}

AdvancedHarmonic::Bin* AdvancedHarmonic::Best(const std::function<bool(const Box&)>& accept) {
  Bin* best = nullptr;
  for (Bin& bin : bins_) {
    if (bin.boxes.size() != 1 || !accept(bin.boxes[0])) continue;
    const int order = best == nullptr ? 1 : cmp(bin.boxes[0].volume, best->boxes[0].volume);
    if (order > 0 || (order == 0 && bin.waiting_since < best->waiting_since)) best = &bin;
  }
  return best;
}

AdvancedHarmonic::Bin* AdvancedHarmonic::BestPartner(const Box& box) {
  const Rational room = 1 - box.volume;
  return Best(
      [&](const Box& other) { return other.volume <= room && other.positive() != box.positive(); });
}

AdvancedHarmonic::Bin* AdvancedHarmonic::BestTemporary(int j) {
  return Best(
      [&](const Box& box) { return box.size_class == j && box.kind == Kind::kTemporaryType1; });
}

AdvancedHarmonic::Bin& AdvancedHarmonic::Put(Bin* bin, Box box) {
  if (bin == nullptr) return bins_.emplace_back(Bin{next_bin_++, {std::move(box)}, clock_});
  if (bin->boxes[0].kind == Kind::kTemporaryType1) bin->boxes[0].kind = Kind::kRegularType1;
  bin->boxes.push_back(std::move(box));
  return *bin;
}

void AdvancedHarmonic::MakeType2(Bin& bin, Kind kind) {
  const int j = bin.boxes[0].size_class;
  bin.boxes[0] = {kind, j, 2, 2 * classes_[j].upper, 1};
  bin.waiting_since = clock_;
}

std::int64_t AdvancedHarmonic::Count(int j, const Rational& type) const {
  std::int64_t count = 0;
  for (const Bin& bin : bins_) {
    count += std::ranges::count_if(bin.boxes, [&](const Box& box) {
      return box.size_class == j && (type == 0 || box.type == type);
    });
  }
  return count;
}

bool AdvancedHarmonic::WantsType2(int j) const {
  return Count(j, 2) < Floor(classes_[j].Share(2) * Count(j));
}

bool AdvancedHarmonic::Open(const Box& box) const {
  if (box.kind == Kind::kTiny) return box.contents <= box.volume - classes_.back().upper;
  if (box.kind == Kind::kSmall) return box.contents < box.type;
  return box.kind == Kind::kTemporaryType1 || box.kind == Kind::kDeclaredType2;
}

bool AdvancedHarmonic::Sealed(const Bin& bin) const {
  if (std::ranges::any_of(bin.boxes, [&](const Box& box) { return Open(box); })) return false;
  if (bin.boxes.size() == 2) return true;
  const bool positive = bin.boxes[0].positive();
  const Rational room = 1 - bin.boxes[0].volume;
  if (Fraction(capacity_ / (positive ? 3 : 2) + 1, capacity_) <= room) return false;
  for (const SizeClass& c : classes_) {
    for (const ContainerType& type : c.types) {
      const Rational volume = c.Volume(type);
      if (volume <= room && (2 * volume > 1) != positive) return false;
    }
  }
  return true;
}

}  // namespace ahpack::reference
