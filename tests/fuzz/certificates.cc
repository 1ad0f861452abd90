// Any bytes as a certificate: parsed, written back, and checked.
#include <cstdlib>

#include "ahpack/core/analysis/checker.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  const auto certificate = ahpack::ParseCertificate({reinterpret_cast<const char*>(data), size});
  if (!certificate.ok()) return 0;
  const std::string text = ahpack::ToJson(*certificate);
  const auto again = ahpack::ParseCertificate(text);
  if (!again.ok() || ahpack::ToJson(*again) != text) std::abort();
  // No online algorithm does better than 1.54.
  if (ahpack::CheckCertificate(*certificate).ok() && certificate->bound < ahpack::Rational(77, 50))
    std::abort();
  return 0;
}
