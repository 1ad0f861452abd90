#include "ahpack/core/analysis/checker.h"

#include "ahpack/core/analysis/frozen.h"
#include "ahpack/core/analysis/verifier.h"
#include "ahpack/tests/core/harmonic_set.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

Certificate Certify(const char* name, std::optional<Rational> max_ratio = {}) {
  const FrozenAnalysis& analysis = *FindFrozenAnalysis(name).value();
  const ParameterSet& set = analysis.model.parameters();
  return MakeCertificate(
      set,
      Verify(set, {.witnesses = analysis.witnesses, .max_ratio = std::move(max_ratio)}).value());
}

Certificate CertifyHarmonic() {
  const ParameterSet set = BuildSet(HarmonicRows()).value();
  return MakeCertificate(set, Verify(set).value());
}

TEST(Checker, AcceptsWhatTheVerifierWrites) {
  for (const Certificate& certificate :
       {Certify("paper"), Certify("tuned", Fraction(127, 80)), CertifyHarmonic()}) {
    const Certificate parsed = ParseCertificate(ToJson(certificate)).value();
    EXPECT_EQ(parsed.bound, certificate.bound);
    EXPECT_OK(CheckCertificate(parsed));
  }
}

TEST(Checker, RejectsEveryKindOfEdit) {
  const Certificate good = CertifyHarmonic();
  const auto edited = [&](const std::function<void(Certificate&)>& edit) {
    Certificate certificate = good;
    edit(certificate);
    return CheckCertificate(certificate);
  };
  const Rational hair(1, 1'000'000'000'000);
  for (size_t s = 0; s < good.scenarios.size(); ++s) {
    EXPECT_THAT(edited([&](Certificate& c) {
                  c.scenarios.erase(c.scenarios.begin() + static_cast<int>(s));
                }),
                IsInvalid("is missing"));
    EXPECT_THAT(edited([&](Certificate& c) { c.scenarios[s].bound -= hair; }),
                IsInvalid("can weigh more"));
    EXPECT_THAT(edited([&](Certificate& c) { c.scenarios[s].witness.w = -hair; }),
                IsInvalid("out of range"));
  }
  EXPECT_THAT(edited([&](Certificate& c) { c.bound -= hair; }),
              IsInvalid("above the overall bound"));
  EXPECT_THAT(edited([&](Certificate& c) { c.scenarios.back().witness.u = 0; }),
              IsInvalid("breaks constraint (2)"));
  EXPECT_THAT(edited([&](Certificate& c) { c.scenarios.push_back(c.scenarios[0]); }),
              IsInvalid("scenarios, and its parameters have"));
  EXPECT_THAT(edited([&](Certificate& c) { c.floor = Fraction(3, 2); }),
              IsInvalid("can weigh more"));
  EXPECT_THAT(edited([&](Certificate& c) {
                c.parameters = ParameterSet::Create("paper", c.parameters.classes()).value();
              }),
              IsInvalid("not those of the built-in set"));
  EXPECT_THAT(edited([&](Certificate& c) {
                std::vector<ParameterRow> rows = HarmonicRows();
                rows[1][3] = "2";
                c.parameters = BuildSet(rows).value();
              }),
              IsInvalid("can weigh more"));
}

TEST(Certificate, RefusesOtherDocuments) {
  const std::string json = ToJson(CertifyHarmonic());
  const auto replaced = [&](std::string_view from, std::string_view to) {
    return ParseCertificate(std::string(json).replace(json.find(from), from.size(), to));
  };
  EXPECT_THAT(replaced("\"version\": 1", "\"version\": 2"), IsInvalid("has version 2"));
  EXPECT_THAT(replaced("\"type\": \"3\"", "\"type\": \"2\""), IsInvalid("parameters have changed"));
  EXPECT_THAT(replaced("\"floor\"", "\"flour\""), IsInvalid("\"floor\" is missing"));
  EXPECT_THAT(ParseCertificate(json.substr(0, 100)), IsInvalid("not valid JSON"));
  EXPECT_THAT(ParseCertificate("[1]"), IsInvalid("not an ahpack certificate"));
}

}  // namespace
}  // namespace ahpack::test
