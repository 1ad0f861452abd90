#include "ahpack/tests/bench/policies_sets.h"

#include <fstream>
#include <sstream>

namespace ahpack::test {
namespace {

using Reader = std::function<std::vector<Stream>(std::istream&)>;

// A failed read throws.
template <class T = Size>
T Next(std::istream& in) {
  T value{};
  if (!(in >> value)) throw std::runtime_error("a number is missing");
  return value;
}

// A count, a capacity and the sizes.
std::vector<Stream> Counted(std::istream& in) {
  Size count = Next(in);
  Stream stream{Next(in)};
  for (; count > 0; --count) stream.sizes.push_back(Next(in));
  return {stream};
}

// Sizes are multiplied by `scale`, to make them whole.
Reader OrLibrary(double scale) {
  return [=](std::istream& in) {
    const auto size = [&] { return std::llround(Next<double>(in) * scale); };
    std::vector<Stream> streams;
    for (Size instances = Next(in); instances > 0; --instances) {
      Next<std::string>(in);
      Stream& stream = streams.emplace_back(Stream{size()});
      Size count = Next(in);
      for (Next(in); count > 0; --count) stream.sizes.push_back(size());
    }
    return streams;
  };
}

// Of a CSV file with a header, cut to the capacity.
Reader SecondColumn(Size capacity) {
  return [=](std::istream& in) {
    Stream stream{capacity};
    std::string line;
    for (std::getline(in, line); std::getline(in, line);) {
      std::istringstream rest(line.substr(line.find(',') + 1));
      stream.sizes.push_back(std::min(Next(rest), capacity));
    }
    return std::vector{stream};
  };
}

// The first `most` items of a shuffled histogram.
Reader Histogram(size_t most) {
  return [=](std::istream& in) {
    Size rows = Next(in);
    Stream stream{Next(in)};
    std::vector<Size>& sizes = stream.sizes;
    for (; rows > 0; --rows) {
      const Size size = Next(in);
      sizes.insert(sizes.end(), Next(in), size);
    }
    Draws draws(1);
    for (size_t i = 0; i < std::min(most, sizes.size()); ++i)
      std::swap(sizes[i], sizes[i + draws.Below(sizes.size() - i)]);
    sizes.resize(std::min(most, sizes.size()));
    return std::vector{stream};
  };
}

struct Source {
  const char* name;
  // A file, or a folder of them.
  const char* path;
  Reader read;
  Goals goals;
};

std::vector<Source> Sources() {
  return {
      {"OR-Library binpack1", "orlib/binpack1.txt", OrLibrary(1), {5.30, 4.06, 5.81, 6.32}},
      {"OR-Library binpack2", "orlib/binpack2.txt", OrLibrary(1), {4.19, 3.30, 4.78, 5.52}},
      {"OR-Library binpack3", "orlib/binpack3.txt", OrLibrary(1), {3.11, 1.79, 3.23, 5.02}},
      {kBinpack4, "orlib/binpack4.txt", OrLibrary(1), {2.47, 1.10, 2.17, 4.66}},
      {"OR-Library binpack5", "orlib/binpack5.txt", OrLibrary(10), {}},
      {kWeibull, "funsearch-weibull-5k", Counted, {0.68, 0.080, 0.62, 2.77}},
      {"EoH's Weibull 1k", "eoh-weibull-1k", Counted, {0, 0, 1.69, 3.03}},
      {"EoH's Weibull 5k", "eoh-weibull-5k", Counted, {}},
      {"EoH's Weibull 10k", "eoh-weibull-10k", Counted, {0, 0, 0.36, 2.81}},
      {"EoH's Weibull 100k", "eoh-weibull-100k", Counted, {0, 0, 0.032, 2.74}},
      {kAzure, "AzureLLMInferenceTrace_conv.csv", SecondColumn(8192), {0, 0, 0.29, 0.77}},
      {"Alibaba pods", "openb_pod_list_default.csv", SecondColumn(128'000), {0, 0, 0.60, 0.90}},
      {"arXiv tokens", "arxiv-tokens.txt", Counted, {0, 0, 1.74, 3.74}},
      {"OpenChat tokens", "openchat-tokens.txt", Counted, {0, 0, 0.34, 0.95}},
      {"BERT SQuAD, 15,000 drawn", "bert-squad.txt", Histogram(15'000), {0, 0, 3.24, 5.61}},
      {"BERT Wikipedia, 200,000 drawn", "bert-wikipedia.txt", Histogram(200'000), {}},
  };
}

std::vector<std::filesystem::path> FilesAt(const std::filesystem::path& path) {
  if (is_regular_file(path)) return {path};
  if (!is_directory(path)) return {};
  std::vector<std::filesystem::path> files(std::filesystem::directory_iterator(path), {});
  std::ranges::sort(files);
  return files;
}

}  // namespace

std::vector<PublicSet> ReadPublicSets(const std::filesystem::path& folder) {
  std::vector<PublicSet> sets;
  for (const Source& source : Sources()) {
    PublicSet set{source.name, {}, source.goals};
    for (const std::filesystem::path& path : FilesAt(folder / source.path)) {
      std::ifstream file(path);
      try {
        std::ranges::move(source.read(file), std::back_inserter(set.streams));
      } catch (const std::exception& error) {
        throw std::runtime_error(path.string() + ": " + error.what());
      }
    }
    if (!set.streams.empty()) sets.push_back(std::move(set));
  }
  return sets;
}

}  // namespace ahpack::test
