#include "ahpack/core/parameters/builtin.h"
#include "ahpack/tests/core/harmonic_set.h"
#include "ahpack/tests/support/check.h"

namespace ahpack::test {
namespace {

absl::Status WithRow(size_t index, const ParameterRow& row, std::vector<ParameterRow> more = {}) {
  std::vector<ParameterRow> rows = HarmonicRows();
  rows[index] = row;
  std::ranges::move(more, std::back_inserter(rows));
  return BuildSet(rows).status();
}

TEST(Parameters, BuiltInSetsHaveTheirClasses) {
  ASSERT_EQ(BuiltinParameterSets().size(), 3);
  for (const ParameterSet& set : BuiltinParameterSets()) {
    EXPECT_EQ(set.classes().size() + 1, set.name() == "refined" ? 96 : 212);
    EXPECT_EQ(BuildSet(ToRows(set))->classes(), set.classes());
  }
}

TEST(Parameters, AnInvalidSetIsRefusedWithItsClassAndRule) {
  EXPECT_OK(BuildSet(HarmonicRows()));
  EXPECT_THAT(BuildSet({}), IsInvalid("has none"));
  EXPECT_THAT(WithRow(1, {"3", "1/4", "3/10", "3", "1"}),
              IsInvalid("class 3: its upper boundary is 3/10"));
  EXPECT_THAT(WithRow(0, {"2", "1/4", "1/2", "2", "1"}), IsInvalid("class 2: it spans 1/3"));
  EXPECT_THAT(WithRow(0, {"2", "1/3", "1/2", "1", "1"}),
              IsInvalid("class 2: a large class needs a type 2"));
  EXPECT_THAT(WithRow(1, {"3", "1/4", "1/3", "4", "1"}),
              IsInvalid("class 3: type 4 must be a whole number"));
  EXPECT_THAT(WithRow(1, {"3", "1/4", "1/3", "3/2", "1"}),
              IsInvalid("class 3: type 3/2 must be a whole number"));
  EXPECT_THAT(WithRow(1, {"3", "1/4", "1/3", "3", "0.9"}),
              IsInvalid("class 3: its shares sum to 9/10"));
  EXPECT_THAT(WithRow(1, {"3", "1/4", "1/3", "3", "2"}, {{"3", "1/4", "1/3", "2", "-1"}}),
              IsInvalid("must be positive"));
  EXPECT_THAT(WithRow(1, {"3", "1/4", "1/3", "3", ".5"}, {{"3", "1/4", "1/3", "3", ".5"}}),
              IsInvalid("appears twice"));
  EXPECT_THAT(WithRow(5, {"7", "1/8", "1/7", "7", "1"}), IsInvalid("class 7: the last class"));
  EXPECT_THAT(WithRow(5, {"7", "0", "1/7", "1/7", "1"}), IsInvalid("class 7: the tiny volume"));
  EXPECT_THAT(WithRow(5, {"7", "0", "1/7", "1/2", "1"}), IsInvalid("must hold at least 1/2"));
  EXPECT_THAT(WithRow(5, {"8", "0", "1/7", "1", "1"}), IsInvalid("class 7 is missing"));
}

TEST(Parameters, LimitsAreEnforced) {
  EXPECT_THAT(WithRow(5, {"1002", "0", "1/7", "1", "1"}), IsInvalid("limit of 1001"));
  EXPECT_THAT(WithRow(5, {"7", "0", "1/7", "1", std::string(41, '1')}), IsInvalid("40 digits"));
  EXPECT_THAT(BuildSet(std::vector(kMaxTypes + 1, HarmonicRows()[0])),
              IsInvalid("limit of 4000 types"));
  EXPECT_THAT(WithRow(0, HarmonicRows()[0], std::vector(kMaxTypesPerClass, HarmonicRows()[0])),
              IsInvalid("class 2: its 65 types"));
}

}  // namespace
}  // namespace ahpack::test
