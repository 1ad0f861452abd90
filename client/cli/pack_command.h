// The two ways that `pack` runs. They give the same output.
#pragma once

#include "ahpack/client/cli/flags.h"

namespace ahpack::cli {

absl::Status PackOnServer(const Flags& flags);
absl::Status PackInProcess(const Flags& flags);

}  // namespace ahpack::cli
