#include "ahpack/client/cli/html.h"

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "ahpack/core/base/text.h"

namespace ahpack::cli {
namespace {

constexpr std::string_view kStyle =
#include "page.css.inc"
    ;

}  // namespace

std::string Escape(std::string_view text) {
  return absl::StrReplaceAll(
      Printable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string Page(std::string_view title, std::string_view subtitle, std::string_view html) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0} · ahpack</title>
<style>
{1}</style>
<main>
<h1>{0}</h1>
<p>{2}</p>
{3}</main>
</html>
)",
                     Escape(title), kStyle, Escape(subtitle), html);
}

std::string Figures(const std::vector<Figure>& figures) {
  std::string html;
  for (const Figure& figure : figures)
    html += fmt::format("<li><b>{}</b>{}</li>", Escape(figure.value), Escape(figure.caption));
  return "<ul>" + html + "</ul>\n";
}

std::string Legend(const std::vector<Key>& keys) {
  std::string html;
  for (const Key& key : keys)
    html += fmt::format("<span><i class=\"{}\"></i>{}</span>", key.style, Escape(key.meaning));
  return "<p class=\"legend\">" + html + "</p>\n";
}

std::string HtmlTable(const std::vector<std::vector<std::string>>& rows) {
  std::string html;
  for (const std::vector<std::string>& row : rows) {
    const char* tag = html.empty() ? "th" : "td";
    html += "<tr>";
    for (const std::string& cell : row) html += fmt::format("<{0}>{1}</{0}>", tag, Escape(cell));
    html += "</tr>\n";
  }
  return "<div><table>\n" + html + "</table></div>\n";
}

std::string Section(std::string_view heading, std::string_view explanation, std::string_view html) {
  return fmt::format("<h2>{}</h2>\n<p>{}</p>\n{}", Escape(heading), Escape(explanation), html);
}

std::string Chart(std::string_view description, double height, std::string_view svg) {
  return fmt::format(
      "<div><svg viewBox=\"0 0 {} {}\" role=\"img\" aria-label=\"{}\">\n{}</svg></div>\n",
      kChartWidth, height, Escape(description), svg);
}

std::string Rectangle(const Box& box, std::string_view style, std::string_view tip) {
  return fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" class="{}"{})",
                     box.x, box.y, box.width, box.height, style,
                     tip.empty() ? "/>\n" : "><title>" + Escape(tip) + "</title></rect>\n");
}

std::string Circle(double x, double y, double radius, std::string_view style) {
  return fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{:.1f}\" class=\"{}\"/>\n", x, y,
                     radius, style);
}

std::string Label(double x, double y, std::string_view style, std::string_view text) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" class=\"{}\">{}</text>\n", x, y, style,
                     Escape(text));
}

double Part(std::int64_t part, std::int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole > 0 ? whole : 1);
}

}  // namespace ahpack::cli
