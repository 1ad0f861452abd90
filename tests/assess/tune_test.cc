#include "ahpack/core/tune/tune.h"

#include <algorithm>

#include "ahpack/core/analysis/checker.h"
#include "ahpack/core/analysis/verifier.h"
#include "ahpack/core/parameters/builtin.h"
#include "ahpack/core/tune/moves.h"
#include "ahpack/core/tune/weighing.h"
#include "ahpack/tests/core/harmonic_set.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::tune {
namespace {

const ParameterSet& Paper() { return *FindParameterSet("paper").value(); }
ParameterSet Harmonic7() { return test::BuildSet(test::HarmonicRows()).value(); }
Draft DraftOf(const ParameterSet& set) { return MakeDraft(set, Verify(set).value()); }

double ProvedBound(const Draft& draft) {
  return Verify(ToParameters(draft, "draft").value())->bound().get_d();
}

void ExpectChecked(const ProvedSet& set) {
  EXPECT_OK(CheckCertificate(MakeCertificate(set.parameters, set.proof)));
}

TEST(Tune, BeatsTheTunedSetFromThePapers) {
  std::vector<Rational> bounds;
  const auto note = [&](const ProvedSet& set) {
    bounds.push_back(set.proof.bound());
    return absl::OkStatus();
  };
  const TuneResult result =
      Tune(Paper(), {.goal = Fraction(15776, 10000), .on_best = note}).value();
  EXPECT_LE(result.best.proof.bound(), Fraction(15776, 10000));
  EXPECT_FALSE(result.effort_exhausted);
  ExpectChecked(result.best);
  EXPECT_EQ(DecimalAbove(bounds.front()), "1.57828931");
  EXPECT_EQ(bounds.back(), result.best.proof.bound());

  double force = 0;
  for (const BindingPattern& binding : result.bindings) force += binding.force;
  EXPECT_NEAR(force, 1, 1e-5);
  EXPECT_TRUE(result.bindings[0].pattern.with_huge_item);
  EXPECT_EQ(result.bindings[0].pattern.items[0].size, Fraction(1, 3));
}

TEST(Tune, MovesBoundariesToTakeHarmonicBelowRefinedHarmonic) {
  const TuneResult result = Tune(Harmonic7(), {.goal = Fraction(160, 100)}).value();
  EXPECT_LE(result.best.proof.bound(), Fraction(160, 100));
  EXPECT_GT(result.best.parameters.classes().size(), Harmonic7().classes().size());
  EXPECT_LT(result.best.parameters.classes().back().upper, Harmonic7().classes().back().upper);
  ExpectChecked(result.best);
}

TEST(Tune, StartsFromTheSmallestValidSet) {
  const Rational third(1, 3);
  const ParameterSet start =
      ParameterSet::Create("two", {{third, Rational(1, 2), {{2, 1}}}, {0, third, {{1, 1}}}})
          .value();
  const TuneResult result = Tune(start, {.goal = Fraction(165, 100)}).value();
  EXPECT_LE(result.best.proof.bound(), Fraction(165, 100));
  ExpectChecked(result.best);
}

TEST(Tune, ReturnsTheStartWithNoTime) {
  const TuneResult result =
      Tune(Harmonic7(), {.deadline = std::chrono::steady_clock::now()}).value();
  EXPECT_EQ(result.best.parameters.classes(), Harmonic7().classes());
  EXPECT_TRUE(result.effort_exhausted);
}

TEST(Tune, StopsAtAnErrorFromEitherCallback) {
  for (const int failing : {0, 50, 500, 5000}) {
    int polls = 0;
    const auto poll = [&] {
      return polls++ == failing ? absl::CancelledError("gone") : absl::OkStatus();
    };
    EXPECT_THAT(Tune(Harmonic7(), {.poll = poll}),
                test::Fails(absl::StatusCode::kCancelled, "gone"));
    EXPECT_EQ(polls, failing + 1);
  }
  int sets = 0;
  const auto save = [&](const ProvedSet&) {
    return ++sets == 2 ? absl::DataLossError("full") : absl::OkStatus();
  };
  EXPECT_THAT(Tune(Harmonic7(), {.on_best = save}),
              test::Fails(absl::StatusCode::kDataLoss, "full"));
}

TEST(Draft, WeighsEachScenarioAsTheVerifierDoes) {
  const ParameterSet& set = BuiltinParameterSets().back();
  const Proof proof = Verify(set).value();
  const Draft draft = MakeDraft(set, proof);
  ASSERT_EQ(draft.cases.size(), proof.scenarios.size());
  for (size_t s = 0; s < draft.cases.size(); ++s) {
    double heaviest = 0;
    const std::vector<Bin> bins = HeaviestBins(draft, draft.cases[s], 0).value();
    for (const Bin& bin : bins)
      heaviest = std::max(heaviest, BinWeight(draft, draft.cases[s], bin));
    ASSERT_NEAR(heaviest, proof.scenarios[s].bound.get_d(), 1e-10) << "scenario " << s;
  }
}

TEST(Moves, KeepASetValid) {
  const Draft draft = DraftOf(Harmonic7());
  const double bound = ProvedBound(draft);
  std::vector<Class> classes = draft.classes;
  for (const Rational& boundary : {Fraction(2, 5), Fraction(3, 10)}) Split(classes, boundary);
  EXPECT_EQ(classes.size(), draft.classes.size() + 2);
  EXPECT_LE(ProvedBound(Reshape(draft, classes)), bound + 1e-9);
  for (const Rational& boundary : {Fraction(2, 5), Fraction(3, 10)}) Merge(classes, boundary);
  EXPECT_EQ(ToParameters(Reshape(draft, classes), "")->classes(), Harmonic7().classes());

  ASSERT_TRUE(LowerTinyThreshold(classes));
  EXPECT_LT(ProvedBound(Reshape(draft, classes)), bound);
  while (RaiseTinyThreshold(classes)) ASSERT_OK(ToParameters(Reshape(draft, classes), ""));
  EXPECT_EQ(classes.back().bounds.upper, Fraction(1, 3));
}

}  // namespace
}  // namespace ahpack::tune
