// What several commands share.
#pragma once

#include "ahpack/client/cli/flag_values.h"
#include "ahpack/client/cli/flags.h"
#include "ahpack/client/client.h"
#include "ahpack/core/base/rational.h"

namespace ahpack::cli {

// The client stops retrying and watching at an interrupt, and once `give_up` is true.
absl::StatusOr<Client> Connect(const Flags& flags, std::function<bool()> give_up = {});

// From now on SIGINT, SIGTERM and SIGHUP only make Interrupted true, once; a second one kills.
void CatchInterrupts();
bool Interrupted();

// How far `bins` is above the lower bound, in percent.
double Excess(std::int64_t bins, std::int64_t lower_bound);

// A bound as a decimal, rounded up.
Cell Above(const Rational& value);

// Such as "1.5875 x optimum + 3120".
std::string WorstCase(const Rational& ratio, std::int64_t additive_constant);

// Such as "proved worst case 1.5875 x optimum + 3120"; or why there is none.
std::string GuaranteeText(const v1::Session& session);

// Such as "1 bin" or "12,000 bins".
std::string Counted(std::int64_t count, const std::string& noun);

std::string PolicyOf(const v1::Session& session);
std::string ReasonName(v1::SealReason reason);

}  // namespace ahpack::cli
