#include "ahpack/core/analysis/checker.h"

#include <algorithm>
#include <map>
#include <set>

#include "ahpack/core/base/status.h"
#include "ahpack/core/parameters/builtin.h"

namespace ahpack {
namespace {

constexpr std::int64_t kMaxCheckSteps = 20'000'000;

// The paper's V': consecutive points delimit the scenarios.
std::vector<Rational> CutPoints(const ParameterSet& parameters) {
  std::set<Rational> all;
  for (const SizeClass& c : parameters.classes()) {
    all.insert({c.lower, c.upper});
    for (const ContainerType& t : c.types) all.insert({c.Volume(t), 1 - c.Volume(t)});
  }
  return {all.begin(), all.upper_bound(Rational(1, 2))};
}

// The weight of an item of a basic class; for the tiny class, the weight per size.
Rational BasicWeight(const SizeClass& c, const Witness& s) {
  Rational weight;
  Rational contents;
  for (const ContainerType& t : c.types) {
    const Rational volume = c.Volume(t);
    if (2 * volume > 1) {
      weight += t.share * (volume >= 1 - s.x ? 1 : s.w);
    } else {
      weight += t.share * (volume >= s.y ? Rational(1) : 1 - s.w);
    }
    contents += t.share * (c.tiny() ? volume - c.upper : t.type);
  }
  return weight / contents;
}

absl::Status CheckConstraints(const SizeClass& threshold, const Witness& s) {
  const Rational a1 = threshold.Share(1);
  const Rational a2 = threshold.Share(2);
  int broken = 0;
  if (s.v * a1 + 2 * s.u * a2 + (1 - s.w) * a2 < a1 + a2) broken = 6;
  if (s.u * a2 + s.v * (a1 + a2) < a1 + a2) broken = 4;
  if (s.u * (a1 + 2 * a2) + s.w * a1 < a1 + a2) broken = 2;
  if (s.u > s.v) broken = 1;
  return broken == 0 ? absl::OkStatus() : Invalid("the witness breaks constraint ({})", broken);
}

// Decides whether any multiset of items, with sand in the remaining room, outweighs a limit.
class PatternTest {
 public:
  PatternTest(const std::map<Rational, Rational>& weights, Rational sand, std::int64_t& steps)
      : sand_(std::move(sand)), steps_(steps) {
    for (const auto& [size, weight] : weights) {
      const Rational excess = weight - sand_ * size;
      if (excess <= (pieces_.empty() ? 0 : pieces_.back().excess)) continue;
      const Rational rate = excess / size;
      pieces_.push_back(
          {size, excess, pieces_.empty() ? rate : std::max(rate, pieces_.back().best_rate)});
    }
  }

  absl::Status AtMost(const Rational& room, const Rational& limit) {
    return Visit(pieces_.size(), room, limit - sand_ * room);
  }

 private:
  struct Piece {
    Rational size;
    Rational excess;     // Weight above the sand that it replaces.
    Rational best_rate;  // The most excess per size among this piece and the smaller ones.
  };

  // Tries each of the `count` smallest pieces as the largest of those still to come.
  absl::Status Visit(size_t count, const Rational& room, const Rational& slack) {
    if (slack < 0) return Invalid("a bin can weigh more than the stated bound");
    for (size_t i = count; i-- > 0;) {
      if (pieces_[i].size >= room) continue;
      if (pieces_[i].best_rate * room <= slack) break;
      Rational left = room - pieces_[i].size;
      Rational spare = slack - pieces_[i].excess;
      for (; left > 0; left -= pieces_[i].size, spare -= pieces_[i].excess) {
        if (++steps_ > kMaxCheckSteps)
          return Invalid("the check is over its limit of {} steps", kMaxCheckSteps);
        AHPACK_TRY(Visit(i, left, spare));
      }
    }
    return absl::OkStatus();
  }

  Rational sand_;
  std::int64_t& steps_;
  std::vector<Piece> pieces_;
};

absl::Status CheckScenario(const Certificate& certificate, const Certificate::Scenario& scenario,
                           std::int64_t& steps) {
  const Witness& s = scenario.witness;
  if (std::min({s.w, s.u, s.v}) < 0 || std::max({s.w, s.u, s.v}) > 1) {
    return Invalid("the witness is out of range");
  }
  if (scenario.bound > certificate.bound) return Invalid("its bound is above the overall bound");

  Rational sand;
  std::map<Rational, Rational> weights;
  bool large_threshold = false;
  for (const SizeClass& c : certificate.parameters.classes()) {
    if (c.tiny()) {
      sand = std::max(BasicWeight(c, s), certificate.floor);
    } else if (c.large() && c.lower <= s.x && s.y <= c.upper) {
      AHPACK_TRY(CheckConstraints(c, s));
      weights[c.lower] = s.u;
      large_threshold = true;
    } else {
      weights[c.lower] = BasicWeight(c, s);
    }
  }
  AHPACK_TRY(PatternTest(weights, sand, steps).AtMost(s.y, scenario.bound - 1));
  if (large_threshold) weights[s.x] = s.v;
  weights[Rational(1, 2)] = s.w;
  return PatternTest(weights, sand, steps).AtMost(1, scenario.bound);
}

}  // namespace

absl::Status CheckCertificate(const Certificate& certificate) {
  const ParameterSet& parameters = certificate.parameters;
  if (const auto builtin = FindParameterSet(parameters.name());
      builtin.ok() && (*builtin)->classes() != parameters.classes()) {
    return Invalid("the parameters are not those of the built-in set {}", parameters.name());
  }
  if (certificate.floor < 0 || certificate.floor > 2)
    return Invalid("the floor must be from 0 to 2");

  const std::vector<Rational> points = CutPoints(parameters);
  std::int64_t steps = 0;
  for (size_t i = 0; i + 1 < points.size(); ++i) {
    const std::string name =
        fmt::format("scenario ({}, {}]", ToString(points[i]), ToString(points[i + 1]));
    if (i >= certificate.scenarios.size() || certificate.scenarios[i].witness.x != points[i] ||
        certificate.scenarios[i].witness.y != points[i + 1]) {
      return Invalid("{} is missing or out of order", name);
    }
    AHPACK_TRY(Annotate(CheckScenario(certificate, certificate.scenarios[i], steps), name));
  }
  if (certificate.scenarios.size() >= points.size()) {
    return Invalid("the certificate has {} scenarios, and its parameters have {}",
                   certificate.scenarios.size(), points.size() - 1);
  }
  return absl::OkStatus();
}

}  // namespace ahpack
