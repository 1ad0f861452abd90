// Re-proves a certificate from its parameters alone.
//
// The checker is a second reading of sections 4.2 to 4.4 and 5.3 of the paper. It repeats the
// verifier's mathematics on purpose and shares none of its code, so that a fault would have to be
// made twice. It uses no floating point and no linear program.
#pragma once

#include "ahpack/core/analysis/certificate.h"

namespace ahpack {

// OK if every scenario is present with a valid witness and no bin can outweigh its bound.
// A certificate that names a built-in set must hold that set.
absl::Status CheckCertificate(const Certificate& certificate);

}  // namespace ahpack
