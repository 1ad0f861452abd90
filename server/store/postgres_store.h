// The shared store: any number of servers on one PostgreSQL database.
#pragma once

#include "ahpack/server/store/store.h"

namespace ahpack {

// `uri` is in libpq's form. Creates the tables if need be. No error holds the password.
absl::StatusOr<std::unique_ptr<Store>> OpenPostgresStore(const std::string& uri, int connections);

}  // namespace ahpack
