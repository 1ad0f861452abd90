// The parts of a self-contained page: no script, and nothing fetched.
// Parameters named `html` or `svg` are markup; every other string is text, and is escaped.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ahpack::cli {

std::string Escape(std::string_view text);

std::string Page(std::string_view title, std::string_view subtitle, std::string_view html);

struct Figure {
  std::string value;
  std::string caption;
};
// A row of headline numbers.
std::string Figures(const std::vector<Figure>& figures);

struct Key {
  // A class of page.css.
  std::string_view style;
  std::string_view meaning;
};
// What each colour stands for.
std::string Legend(const std::vector<Key>& keys);

// The first row is the header. All columns but the first are set as numbers.
std::string HtmlTable(const std::vector<std::vector<std::string>>& rows);

std::string Section(std::string_view heading, std::string_view explanation, std::string_view html);

// Charts are this wide in their own units, and scale with the page.
inline constexpr double kChartWidth = 960;
std::string Chart(std::string_view description, double height, std::string_view svg);

struct Box {
  double x, y, width, height;
};
// `style` is a class of page.css. A `tip` shows under the pointer.
std::string Rectangle(const Box& box, std::string_view style, std::string_view tip = "");
std::string Circle(double x, double y, double radius, std::string_view style);
std::string Label(double x, double y, std::string_view style, std::string_view text);

// `part` of `whole`, which may be 0.
double Part(std::int64_t part, std::int64_t whole);

}  // namespace ahpack::cli
