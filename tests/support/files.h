// Files for tests and benchmarks. Failures throw.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack::test {

std::filesystem::path SourcePath(const std::string& relative);
std::string ReadFile(const std::filesystem::path& path);
void WriteFile(const std::filesystem::path& path, std::string_view text);

// The cells of each line after the header.
std::vector<std::vector<std::string>> Rows(std::string_view text, char delimiter);

// Sizes and the bin that AH gives each, from tests/data/ah-vectors.
struct AhVector {
  std::filesystem::path path;
  std::int64_t capacity = 0;
  std::vector<std::int64_t> sizes;
  std::vector<std::int64_t> bins;
};
std::vector<AhVector> AhVectors();

// A new folder that goes away with the object.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  std::string Path(const std::string& name = "") const { return path_ / name; }
  // Returns the file's path.
  std::string Write(const std::string& name, std::string_view text) const;

 private:
  std::filesystem::path path_;
};

}  // namespace ahpack::test
