// The flags that say what to pack and how, which several commands share.
#pragma once

#include <absl/functional/function_ref.h>

#include "ahpack/client/cli/command_line.h"
#include "ahpack/client/input/item_file.h"
#include "ahpack/core/packing/settings.h"

namespace ahpack::cli {

// --capacity, --decimals and --kerf.
void AddSizeFlags(Command& command, Flags& flags);
// --policy, and the guard's flags.
void AddPolicyFlags(Command& command, Flags& flags);
// --parameters and --max-ratio.
void AddGuardFlags(Command& command, Flags& flags);
// One for each optional setting.
void AddLimitFlags(Command& command, Flags& flags);
void AddInputFlags(Command& command, Flags& flags);

// "--max-wait" for max_wait.
std::string FlagOf(const OptionalSetting& setting);

// A session that exists supplies what the flags leave out. The server then refuses what differs.
using ExistingSettings = std::optional<SessionSettings>;

absl::StatusOr<ItemOptions> ReadItemOptions(const Flags& flags,
                                            const ExistingSettings& existing = std::nullopt);

// Always names a policy.
absl::StatusOr<SessionSettings> ReadSettings(const Flags& flags, const Scale& scale,
                                             const ExistingSettings& existing = std::nullopt);
// The same, and tells a policy that uses it the length of a file that is a session's whole input.
absl::StatusOr<SessionSettings> ReadSettings(const Flags& flags, const ItemFile& file,
                                             const ExistingSettings& existing = std::nullopt);

// Sets `expected_items` to `count`, if the policy uses it and no flag has set it.
void Expect(std::int64_t count, const Flags& flags, PackerOptions& packing);

// Visits the instance that the flags name, or else each of the file's in turn. `name` is absent
// unless several are visited.
using InstanceVisitor = absl::FunctionRef<absl::Status(const Input& input, ItemFile& file,
                                                       const std::optional<std::string>& name)>;
absl::Status ForEachInstance(const Flags& flags, const std::string& path, InstanceVisitor visit);

// Tells the user, on standard error, how the input is read.
void PrintNotes(const Input& input, ItemFile& file);

}  // namespace ahpack::cli
