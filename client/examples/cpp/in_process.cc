// Packs the sizes on standard input into bins of 100, with no server.
#include <ahpack/core/packing/packer.h>

#include <iostream>

int main() try {
  const auto packer = ahpack::Packer::Create({.capacity = 100}).value();
  for (ahpack::Size size = 0; std::cin >> size;)
    std::cout << packer->Pack({&size, 1}).value()[0].bin << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
