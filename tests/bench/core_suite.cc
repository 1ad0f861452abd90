#include "ahpack/tests/bench/core_suite.h"

#include "ahpack/core/packing/live_packer.h"

namespace ahpack::test {
namespace {

constexpr int kRepetitions = 7;

// Online Best Fit as it is usually written.
void PackBaseline(Size capacity, const Sizes& sizes) {
  std::multimap<Size, BinId> by_room;
  BinId bins = 0;
  for (const Size size : sizes) {
    std::pair<Size, BinId> chosen(capacity, bins);
    if (const auto best = by_room.lower_bound(size); best != by_room.end()) {
      chosen = *best;
      by_room.erase(best);
    } else {
      ++bins;
    }
    if (chosen.first > size) by_room.emplace(chosen.first - size, chosen.second);
    benchmark::DoNotOptimize(chosen);
  }
}

void InBatches(std::span<const Size> sizes,
               const std::function<absl::Status(std::span<const Size>)>& pack) {
  constexpr size_t kBatch = 8192;
  for (size_t first = 0; first < sizes.size(); first += kBatch) {
    const absl::Status status = pack(sizes.subspan(first, std::min(kBatch, sizes.size() - first)));
    if (!status.ok()) throw std::runtime_error(status.ToString());
  }
}

void Pack(const Case& c, const Sizes& sizes) {
  if (!c.policy) return PackBaseline(c.capacity, sizes);
  const PackerOptions options{.capacity = c.capacity, .policy = *c.policy, .limits = c.limits};
  if (c.live) {
    const auto packer = LivePacker::Create(options).value();
    Steps steps;
    InBatches(sizes, [&](auto batch) { return packer->Pack(batch, steps); });
  } else {
    const auto packer = Packer::Create(options).value();
    InBatches(sizes, [&](auto batch) { return packer->Pack(batch).status(); });
  }
}

}  // namespace

std::string Title(Policy policy, Size capacity) {
  return fmt::format("`{}` at {}", PolicyName(policy),
                     capacity == kLarge ? "10^9" : std::to_string(capacity));
}

std::string Suite::Add(const Case& c) {
  std::string name = fmt::format(
      "{}/{}/{}/{}/{}/{}/{}/{}", c.policy ? PolicyName(*c.policy) : "baseline", c.capacity, c.count,
      c.hostile, c.limits.max_open_bins, c.limits.max_items_per_bin, c.limits.seal_at, c.live);
  if (items_.contains(name)) return name;
  Sizes& sizes = inputs_[{c.capacity, c.count, c.hostile}];
  if (c.hostile >= 0) {
    const std::vector<int>& denominators = HostileDenominators()[c.hostile];
    sizes = Hostile(c.capacity, denominators, c.count / std::ssize(denominators));
  } else if (sizes.empty()) {
    sizes = Uniform(1, c.count, 1, c.capacity);
  }
  Add(name, std::ssize(sizes), [c, &sizes] { Pack(c, sizes); });
  return name;
}

void Suite::Add(const std::string& name, std::int64_t items, const std::function<void()>& work) {
  items_[name] = static_cast<double>(items);
  benchmark::RegisterBenchmark(name.c_str(),
                               [work](benchmark::State& state) {
                                 for ([[maybe_unused]] auto iteration : state) work();
                               })
      ->Iterations(1)
      ->Repetitions(kRepetitions);
}

void Suite::Compare(const std::string& title, const Case& subject, const Case& other,
                    Target target) {
  rows_.emplace_back([=, this, first = Add(subject), second = Add(other)] {
    if (!least_.contains(first) || !least_.contains(second)) return;
    const double ratio = least_[second] / least_[first];
    Report(title, fmt::format("{:.1f} against {:.1f} ns", least_[first], least_[second]),
           target.kind == Target::Kind::kAtMost ? 1 / ratio : ratio, target);
  });
}

void Suite::Time(const std::string& title, const std::function<void()>& work, Target target) {
  Add(title, 1, work);
  rows_.emplace_back([=, this] {
    if (least_.contains(title)) Report(title, "one core", least_[title] / 1e9, target, " s");
  });
}

void Suite::ReportRuns(const std::vector<Run>& runs) {
  for (const Run& run : runs) {
    if (run.run_type != Run::RT_Iteration) continue;
    const double time = run.GetAdjustedCPUTime() / items_[run.run_name.function_name];
    double& least = least_.try_emplace(run.run_name.function_name, time).first->second;
    least = std::min(least, time);
  }
}

void Suite::Finalize() {
  ReportHeader("In process, time an item");
  for (const auto& row : rows_) row();
}

}  // namespace ahpack::test
