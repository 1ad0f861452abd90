// A session as `show`, `create` and `finish` print it.
#pragma once

#include "ahpack/client/cli/output.h"
#include "ahpack/v1/packing.pb.h"

namespace ahpack::cli {

// "open", "finished" or "damaged".
Cell StateCell(const v1::Session& session);

// Such as "12 full, 3 open-bins".
std::string SealsText(const v1::Session& session);

// A table has the consumers below it, and JSON has them and the producers within.
absl::Status PrintSession(const v1::Session& session, Format format);

}  // namespace ahpack::cli
