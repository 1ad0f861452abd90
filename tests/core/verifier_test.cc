#include "ahpack/core/analysis/verifier.h"

#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/tests/core/harmonic_set.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

Rational Q(const std::string& text) {
  return ParseRational(text.empty() ? "0" : text, 200).value();
}

const ParameterSet& Builtin(const char* name) { return *FindParameterSet(name).value(); }

std::vector<Witness> PublishedWitnesses(std::vector<Rational>* bounds = nullptr) {
  std::vector<Witness> witnesses;
  for (const auto& row : Rows(ReadFile(SourcePath("tests/data/published-bounds.tsv")), '\t')) {
    witnesses.push_back({Q(row[0]), Q(row[1]), Q(row[2]), Q(row[3]), Q(row[4])});
    if (bounds != nullptr) bounds->push_back(Q(row[5]));
  }
  return witnesses;
}

const ScenarioProof& ScenarioFrom(const Proof& proof, const Rational& x) {
  return *std::ranges::find(proof.scenarios, x, [](const ScenarioProof& s) { return s.witness.x; });
}

TEST(Verifier, ReproducesThePublishedBounds) {
  std::vector<Rational> bounds;
  const std::vector<Witness> witnesses = PublishedWitnesses(&bounds);
  ASSERT_EQ(witnesses.size(), 183);
  const Proof proof = Verify(Builtin("paper"), {.witnesses = witnesses}).value();
  for (size_t i = 0; i < witnesses.size(); ++i) {
    EXPECT_EQ(ScenarioFrom(proof, witnesses[i].x).bound, bounds[i]) << witnesses[i].x;
  }
  EXPECT_EQ(ScenarioFrom(proof, Q("533/1600")).witness.w, Q("413913/524288"));
  EXPECT_EQ(ScenarioFrom(proof, Q("533/1600")).bound,
            Q("10060574276093395247/6374352691333693440"));
}

TEST(Verifier, AgreesWithTheWeightTablesOfAppendixC) {
  const WeightModel model(Builtin("paper"));
  const std::vector<Witness> witnesses = PublishedWitnesses();
  // The weight of the class that starts at `lower`, in the scenario that starts at `x`.
  const auto weight = [&](const char* x, const char* lower) {
    const auto& classes = model.parameters().classes();
    const size_t s =
        std::ranges::find(model.scenarios(), Q(x), &Scenario::x) - model.scenarios().begin();
    const size_t c = std::ranges::find(classes, Q(lower), &SizeClass::lower) - classes.begin();
    const auto witness = std::ranges::find(witnesses, Q(x), &Witness::x);
    return witness == witnesses.end() ? -1 : model.ClassWeight(s, c).At(*witness);
  };
  EXPECT_EQ(weight("17/50", "0"), Q("1936246260875168533/1983131948414926848"));
  EXPECT_EQ(weight("17/50", "1/4"), Q("1080920410736029/3377699720527872"));
  EXPECT_EQ(weight("17/50", "1/3"), Q("505380611144679/1125899906842624"));
  EXPECT_EQ(weight("17/50", "653/1920"), Q("78181827/134217728"));
  EXPECT_EQ(weight("3/7", "0"), Q("1209038869/1409286144"));
  EXPECT_EQ(weight("3/7", "1/43"), Q("30706159/1409286144"));
  EXPECT_EQ(weight("3/7", "1/3"), Q("56035901/134217728"));
  EXPECT_EQ(weight("2/9", "0"), Q("1400445382739/945631002624"));
  EXPECT_EQ(weight("2/9", "1/4"), Q("39794075/100663296"));
  EXPECT_EQ(weight("2/9", "3/20"), Q("102325387597129273/432345564227567616"));
}

TEST(Verifier, FindsWitnessesForThePapersSet) {
  size_t streamed = 0;
  const Proof proof =
      Verify(Builtin("paper"), {.on_scenario = [&](const ScenarioProof&, size_t) { ++streamed; }})
          .value();
  EXPECT_EQ(streamed, 402);
  EXPECT_LE(proof.bound(), Q("1.57828932"));
  EXPECT_GT(proof.bound(), Q("1.578289"));
  EXPECT_EQ(proof.scenarios[proof.worst].witness.x, Q("533/1600"));
  EXPECT_EQ(DecimalAbove(ScenarioFrom(proof, Q("49/320")).bound, 7), "1.5782258");
  for (const ScenarioProof& scenario : proof.scenarios) {
    Rational size = scenario.heaviest.sand;
    for (const Pattern::Item& item : scenario.heaviest.items) size += item.count * item.size;
    EXPECT_EQ(size, scenario.heaviest.with_huge_item ? scenario.witness.y : 1);
    EXPECT_GT(scenario.heaviest.sand, 0);
  }
}

TEST(Verifier, FindsWitnessesForTheTunedSet) {
  const Proof proof = Verify(Builtin("tuned")).value();
  EXPECT_EQ(proof.scenarios.size(), 433);
  EXPECT_LE(proof.bound(), Q("1.5777695"));
  EXPECT_GT(proof.bound(), Q("1.577769"));
}

TEST(Verifier, FrozenWitnessesProveTheSameBounds) {
  EXPECT_LE(ProveFrozen(*FindFrozenAnalysis("paper").value(), {})->ratio, Q("1.57828932"));
  EXPECT_LE(ProveFrozen(*FindFrozenAnalysis("tuned").value(), {})->ratio, Q("1.5777695"));
}

TEST(Verifier, GivesLeeAndLeesBoundForHarmonic) {
  const Rational excess = Verify(BuildSet(HarmonicRows()).value())->bound() - Q("61/36");
  EXPECT_TRUE(excess >= 0 && excess < Q("1e-8")) << excess.get_d();
}

TEST(Verifier, RefusesBadWitnesses) {
  const auto verify = [](const char* x, const char* w, const char* u, const char* v) {
    return Verify(Builtin("paper"), {.witnesses = {{Q(x), Q("653/1920"), Q(w), Q(u), Q(v)}}});
  };
  EXPECT_THAT(verify("1/3", "1", "1", "1"), IsInvalid("is not a scenario"));
  EXPECT_THAT(verify("17/50", "1.1", "1", "1"), IsInvalid("out of range"));
  EXPECT_THAT(verify("17/50", "1", "0.9", "0.8"), IsInvalid("constraint (1)"));
  EXPECT_THAT(verify("17/50", "0", "0.1", "1"), IsInvalid("constraint (2)"));
  EXPECT_THAT(verify("17/50", "1", "0.5", "0.5"), IsInvalid("constraint (4)"));
}

TEST(Verifier, StopsWhenAsked) {
  int polls = 0;
  const auto poll = [&] { return ++polls < 10 ? absl::OkStatus() : absl::CancelledError("stop"); };
  EXPECT_THAT(Verify(Builtin("paper"), {.poll = poll}),
              Fails(absl::StatusCode::kCancelled, "stop"));
  EXPECT_EQ(polls, 10);
}

}  // namespace
}  // namespace ahpack::test
