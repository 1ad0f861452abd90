// A store that ends with the process.
#pragma once

#include "ahpack/server/store/store.h"

namespace ahpack {

std::unique_ptr<Store> NewMemoryStore();

}  // namespace ahpack
