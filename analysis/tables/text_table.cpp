#include "analysis/tables/text_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace seekbench {

std::string text_table(const std::vector<Names>& rows, std::size_t left) {
  std::vector<std::size_t> widths;
  for (const Names& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], display_width(printable(row[i])));
    }
  }
  std::string text;
  for (const Names& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i]);
      const std::string padding(widths[i] - display_width(cell), ' ');
      text.append(i > 0 ? "  " : "").append(i < left ? cell + padding : padding + cell);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string short_number(double value) {
  if (std::isnan(value)) return "-";
  const double size = std::abs(value);
  if (value == 0 || (size >= 99.95 && size < 1e6)) return fmt::format("{:.0f}", value + 0.0);
  return fmt::format("{:#.3g}", value);
}

std::string qualified_number(double value, Qualifier qualifier, const std::string& infinity) {
  if (qualifier == Qualifier::kInfinite) return "infinite";
  if (std::isinf(value)) return infinity;
  if (qualifier == Qualifier::kNone || std::isnan(value) || value == 0) return short_number(value);
  constexpr double kRounding = 1e-9;
  const double unit = std::pow(10, std::floor(std::log10(std::abs(value))) - 1);
  return qualifier == Qualifier::kBelow
             ? fmt::format("below {:.2g}", unit * std::ceil(value / unit - kRounding))
             : fmt::format("above {:.2g}", unit * std::floor(value / unit + kRounding));
}

std::string bound_name(Qualifier qualifier) {
  return qualifier == Qualifier::kBelow ? "upper" : qualifier == Qualifier::kAbove ? "lower" : "";
}

std::string share_text(std::size_t part, std::size_t whole) {
  if (whole == 0) return "-";
  const double percent = 100 * static_cast<double>(part) / static_cast<double>(whole);
  if (part > 0 && percent < 1) return "<1%";
  if (part < whole && percent > 99) return ">99%";
  return fmt::format("{:.0f}%", percent);
}

std::string percent_interval_text(const Estimate& share) {
  const double shown =
      share.value > 0 && share.value < 1 ? std::clamp(share.value, 0.001, 0.999) : share.value;
  return fmt::format("{:.1f}% [{:.1f}, {:.1f}]", 100 * shown, std::floor(1000 * share.low) / 10,
                     std::ceil(1000 * share.high) / 10);
}

}  // namespace seekbench
