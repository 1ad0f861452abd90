// What several commands share.
#pragma once

#include "ahpack/client/cli/flags.h"
#include "ahpack/client/client.h"
#include "ahpack/core/base/rational.h"

namespace ahpack::cli {

// Marks an error as wrong usage, which has an exit status of its own.
absl::Status AsUsage(const absl::Status& status);

absl::StatusOr<Client> Connect(const Flags& flags);

// Absent if `text` is empty.
absl::StatusOr<std::optional<Rational>> NumberFlag(const char* flag, const std::string& text);

// The input flags, with --capacity and --oversize read.
absl::StatusOr<ItemOptions> ReadItemOptions(const Flags& flags);

// Tells the user, on standard error, how the input was read.
void PrintNotes(const Input& input, const ItemFile& file);

// From now on SIGINT, SIGTERM and SIGHUP only make Interrupted true, once; a second one kills.
void CatchInterrupts();
bool Interrupted();

// How far `bins` is above the lower bound, in percent.
double Excess(std::int64_t bins, std::int64_t lower_bound);

// Such as "1.5875 x optimum + 3120".
std::string WorstCase(const Rational& ratio, std::int64_t additive_constant);

// Such as "1 bin" or "12,000 bins".
std::string Counted(std::int64_t count, const std::string& noun);

std::string PolicyOf(const v1::Session& session);

}  // namespace ahpack::cli
