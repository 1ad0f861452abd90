#include "ahpack/core/packing/policy.h"
#include "ahpack/tests/command/command.h"

namespace ahpack::test {
namespace {

class Compare : public WithoutServer {};

TEST_F(Compare, SumsTheInstancesOfALibrary) {
  const json rows = Json({"compare", folder_.Write("f", "2\na\n10 3 2\n6\n7\n4\nb\n10 1 1\n5\n"),
                          "--html", folder_.Path("c.html")});
  ASSERT_EQ(rows.size(), kPolicies.size());
  EXPECT_EQ(rows[3], json::parse(R"({"policy":"best-fit","bins":3,"lower_bound":3,
    "excess_percent":0.0,"proved_ratio":1.7,"additive_constant":1,"excused_bins":0,"sorted_bins":3,
    "median_wait":0,"p99_wait":2,"optimum_at_least":3,"optimum_at_most":3,
    "over_optimum_percent":0.0})"));
  EXPECT_THAT(ReadFile(folder_.Path("c.html")), HasSubstr("4 (+33.33%)"));
  EXPECT_THAT(Err(0, {"compare", "-", "--capacity", "20000"}, "5\n"),
              HasSubstr("guarded-sum-of-squares is left out"));
}

TEST_F(Compare, MeasuresTheExcessOverTheOptimumAndWhatSortingGains) {
  // No 35 fits beside a 70, which their total does not show.
  const json awkward = Json(Words("compare - --capacity 100"), "70\n70\n70\n35\n35\n")[3];
  EXPECT_EQ(awkward["lower_bound"], 3);
  EXPECT_EQ(awkward["optimum_at_least"], 4);
  EXPECT_EQ(awkward["over_optimum_percent"], 0);
  const json rising = Json(Words("compare - --capacity 10"), "4\n4\n6\n6\n")[3];
  EXPECT_EQ(rising["bins"], 3);
  EXPECT_EQ(rising["sorted_bins"], 2);
}

TEST_F(Compare, TakesTheLimitsAndTimesTheWaits) {
  std::string ones;
  for (int i = 0; i < 1000; ++i) ones += "1\n";
  // In a bin of ten items, the waits are 0 to 9.
  const Arguments compare = Words("compare - --capacity 100 --max-items-per-bin 10");
  const json row = Json(compare, ones)[3];
  EXPECT_EQ(row["bins"], 100);
  EXPECT_EQ(row["optimum_at_least"], 100);
  EXPECT_EQ(row["median_wait"], 4);
  EXPECT_EQ(row["p99_wait"], 9);
  EXPECT_EQ(row["proved_ratio"], nullptr);
  EXPECT_LE(WidestLine(Out(compare, ones)), 80);
}

}  // namespace
}  // namespace ahpack::test
