// The server's log, on standard error.
#pragma once

#include <string>

namespace ahpack {

// `level` is one of spdlog's names. gRPC's and Protobuf's own messages join the same log.
void SetUpLogging(const std::string& level, bool json);

}  // namespace ahpack
