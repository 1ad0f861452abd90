#include "ahpack/tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "ahpack/core/base/text.h"

namespace ahpack::test {

std::filesystem::path SourcePath(const std::string& relative) {
  return std::filesystem::path(AHPACK_SOURCE_DIR) / relative;
}

std::string ReadFile(const std::filesystem::path& path) {
  const std::ifstream in(path, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream text;
  text << in.rdbuf();
  return text.str();
}

void WriteFile(const std::filesystem::path& path, std::string_view text) {
  std::ofstream out(path, std::ios::binary);
  if (!(out << text).flush()) throw std::runtime_error("cannot write " + path.string());
}

std::vector<std::vector<std::string>> Rows(std::string_view text, char delimiter) {
  std::vector<std::vector<std::string>> rows;
  const std::vector<std::string_view> lines = Split(text, '\n');
  for (size_t i = 1; i + 1 < lines.size(); ++i) {
    const std::vector<std::string_view> cells = Split(lines[i], delimiter);
    rows.emplace_back(cells.begin(), cells.end());
  }
  return rows;
}

std::vector<AhVector> AhVectors() {
  std::vector<AhVector> vectors;
  for (const auto& file :
       std::filesystem::directory_iterator(SourcePath("tests/data/ah-vectors"))) {
    AhVector& vector = vectors.emplace_back();
    vector.path = file.path();
    vector.capacity = std::stoll(file.path().stem().string().substr(sizeof("capacity")));
    for (const auto& row : Rows(ReadFile(file.path()), '\t')) {
      vector.sizes.push_back(std::stoll(row.at(0)));
      vector.bins.push_back(std::stoll(row.at(1)));
    }
  }
  if (vectors.empty()) throw std::runtime_error("the AH vectors are missing");
  return vectors;
}

TempFolder::TempFolder() {
  std::string name = std::filesystem::temp_directory_path() / "ahpack-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  path_ = name;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempFolder::Write(const std::string& name, std::string_view text) const {
  WriteFile(path_ / name, text);
  return Path(name);
}

}  // namespace ahpack::test
