// The pages that --html writes. The size of each is bounded, whatever the size of its subject.
#pragma once

#include "ahpack/client/cli/comparison.h"
#include "ahpack/client/cli/fill_chart.h"
#include "ahpack/client/client.h"

namespace ahpack::cli {

inline constexpr std::int64_t kBinsOnPage = 120;

// `bins` are at most kBinsOnPage of the session's, with their first items.
std::string SessionPage(const v1::Session& session, const FillChart& fill,
                        const std::vector<v1::Bin>& bins);

std::string ComparisonPage(const Comparison& comparison);

std::string VerificationPage(const Client::Verification& verification);

// Such as "(533/1600, 1/3]".
std::string ScenarioText(const v1::Witness& witness);
// Such as "{1/2, 1/9 x4, sand 1/18}".
std::string PatternText(const v1::Pattern& pattern);

}  // namespace ahpack::cli
