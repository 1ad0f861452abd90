// The price of a gap: how much of it the forecast expects to be wasted in the end. Prices are in
// cells.
#pragma once

#include <vector>

#include "ahpack/core/base/bytes.h"
#include "ahpack/core/base/memory.h"
#include "ahpack/core/rules/forecast/constants.h"
#include "ahpack/core/rules/forecast/grid.h"

namespace ahpack::forecast {

// What lies ahead.
struct Outlook {
  const Pricing* constants = nullptr;
  std::array<Fixed, kTraits> traits{kOne};
  // The bins used beyond Best Fit's, in units of their usual noise.
  Fixed behind = 0;

  // The logarithm of the formula's value.
  Fixed Log(const Formula& formula) const {
    Fixed sum = 0;
    for (int trait = 0; trait < kTraits; ++trait) sum += Power(traits[trait], formula[trait]);
    return sum;
  }
};

// Three things keep the prices current, each more often and more cheaply than the one before.
class Prices {
 public:
  // Bins with a gap of up to `sealed` take no items.
  Prices(const Grid& grid, Size sealed)
      : grid_(grid), sealed_(grid.Cell(sealed)), padded_(grid.cells() + 2 * kNear) {}

  // Remembers the least size of each cell.
  void Note(Size size) {
    Size& least = at(grid_.Cell(size)).least;
    if (least == 0 || size < least) least = size;
  }
  // Finds which gaps a run of items can fill, from each size's chance. Costs O(cells²).
  void Learn(const std::vector<Fixed>& shares, const Pricing& constants);
  // Prices every gap by the bins that are open now. Costs O(cells).
  void Survey(const Outlook& outlook);
  // A bin has come to the cell or left it, which changes the prices there and close by.
  void Count(int cell, int change);

  bool empty(int cell) const { return at(cell).count == 0; }
  bool single(int cell) const { return at(cell).count == 1; }
  // Of a bin on its own, with the cell's least gap.
  Fixed waste(int cell) const { return at(cell).waste; }
  // The price of a gap that a bin has, and of one that a further bin would have.
  Fixed Held(Size gap) const { return Price(gap, at(grid_.Cell(gap)).held); }
  Fixed Added(Size gap) const { return Price(gap, at(grid_.Cell(gap)).added); }

  void Save(ByteWriter& out) const;
  // Wants the bins counted, and the arguments of the last Learn and Survey.
  void Load(ByteReader& in, const std::vector<Fixed>& shares, const Outlook& outlook);
  size_t MemoryUsage() const { return HeapBytes(padded_); }

 private:
  // A bin counts at once in the crowd of this many cells on each side.
  static constexpr int kNear = 2;
  // A larger crowd is no worse.
  static constexpr std::uint32_t kMostBins = 0xFFFF;

  struct Cell {
    // The prices of the cell's least gap, and how fast they rise from there.
    Narrow<21> added, held;
    Narrow<16> slope;
    // What a gap pays more if it is just too small for every size seen in the cell.
    Narrow<21> near_miss;
    Size least = 0;
    // The waste of a bin on its own, and the share of its gap that is left to be filled.
    Narrow<21> waste;
    Narrow<16> live;
    // The odds that the rest is wasted too: for each bin of the near crowd, and for the far one.
    Narrow<25> pressure, far;
    // The chance that a run of items fills the gap, and this cell's factor in the pressure.
    Narrow<30> reach;
    Narrow<14> weight;
    // The bins now, and at the last survey.
    std::uint32_t count = 0;
    std::uint32_t surveyed = 0;
  };

  int cells() const { return grid_.cells(); }
  Cell& at(int cell) { return padded_[cell + kNear]; }
  const Cell& at(int cell) const { return padded_[cell + kNear]; }
  Fixed Price(Size gap, Fixed start) const {
    if (grid_.exact()) return start;
    const Cell& cell = at(grid_.Cell(gap));
    const Fixed position = grid_.Position(gap);
    const Fixed price = start + (((position & (kOne - 1)) * cell.slope.bits()) >> 16);
    return gap < cell.least ? std::min(price + cell.near_miss, position) : price;
  }

  void Weigh(const std::vector<Fixed>& shares, const Pricing& constants);
  void FindWaste(const Outlook& outlook);
  void FindPressure(const Outlook& outlook);
  void Reprice(int first, int last);

  Grid grid_;
  int sealed_;
  std::vector<Cell> padded_;
  Fixed alone_ = 0;
  // By distance, from -kNear.
  std::array<Narrow<16>, 2 * kNear + 1> neighbours_;
};

}  // namespace ahpack::forecast
