#include "ahpack/tests/bench/policies_picture.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace ahpack::test {
namespace {

constexpr double kPanelWidth = 300;
constexpr double kLeft = 44;
constexpr double kPlotWidth = 236;
constexpr double kTop = 86;
constexpr double kBottom = 286;
constexpr int kRules = 4;
// They differ without colour too.
constexpr std::array kStrokes = {R"(stroke="#6b7280" stroke-dasharray="6 3")",
                                 R"(stroke="#0b62c4")",
                                 R"(stroke="#c2570c" stroke-dasharray="2 3")"};

std::string Text(double x, double y, const char* anchor, const std::string& text,
                 const char* style = "") {
  return fmt::format("<text x=\"{:.0f}\" y=\"{:.0f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
                     anchor, style, text);
}

std::string Line(const std::string& points, size_t curve) {
  return fmt::format("<polyline points=\"{}\" fill=\"none\" stroke-width=\"2\" {}/>\n", points,
                     kStrokes.at(curve));
}

std::string DrawPanel(const std::vector<int>& limits, const Panel& panel, double left) {
  double most = 0;
  for (const Curve& curve : panel.curves) most = std::max(most, std::ranges::max(curve.excess));
  const double step = std::max(std::ceil(most / kRules), 1.0);
  const auto x = [&](size_t i) {
    return left + kPlotWidth * static_cast<double>(i) / static_cast<double>(limits.size() - 1);
  };
  const auto y = [&](double excess) { return std::lerp(kBottom, kTop, excess / (step * kRules)); };

  std::string svg = Text(left, kTop - 14, "start", panel.title, " font-weight=\"bold\"");
  for (int rule = 0; rule <= kRules; ++rule) {
    svg += fmt::format("<path d=\"M{:.0f} {:.0f}h{:.0f}\" stroke=\"#e0e3e8\"/>\n", left,
                       y(rule * step), kPlotWidth);
    svg += Text(left - 6, y(rule * step) + 4, "end", fmt::format("{:.0f}%", rule * step));
  }
  for (size_t i = 0; i < limits.size(); ++i)
    svg += Text(x(i), kBottom + 17, "middle", limits[i] > 0 ? std::to_string(limits[i]) : "∞");
  svg += Text(left + kPlotWidth / 2, kBottom + 36, "middle", "Open bins allowed");
  for (size_t curve = 0; curve < panel.curves.size(); ++curve) {
    std::string points;
    for (size_t i = 0; i < limits.size(); ++i)
      points +=
          fmt::format("{}{:.1f},{:.1f}", i > 0 ? " " : "", x(i), y(panel.curves[curve].excess[i]));
    svg += Line(points, curve);
  }
  return svg;
}

}  // namespace

std::string DrawPicture(const std::vector<int>& limits, const std::vector<Panel>& panels) {
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0:.0f} 334\" width=\"{0:.0f}\" "
      "font-family=\"sans-serif\" font-size=\"12\" fill=\"#1f2937\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
      kPanelWidth * static_cast<double>(std::max<size_t>(panels.size(), 3)));
  svg += Text(kLeft, 22, "start", "Bins above the lower bound",
              " font-size=\"15\" font-weight=\"bold\"");
  double left = kLeft;
  for (size_t i = 0; const Curve& curve : panels.at(0).curves) {
    svg += Line(fmt::format("{:.0f},40 {:.0f},40", left, left + 26), i++);
    svg += Text(left + 32, 44, "start", curve.name);
    left += 170;
  }
  left = kLeft;
  for (const Panel& panel : panels) {
    svg += DrawPanel(limits, panel, left);
    left += kPanelWidth;
  }
  return svg + "</svg>\n";
}

}  // namespace ahpack::test
