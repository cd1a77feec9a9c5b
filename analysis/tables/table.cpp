#include "analysis/tables/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <functional>
#include "analysis/tables/escape.hpp"
#include "analysis/tables/text_table.hpp"

namespace seekbench {
namespace {

constexpr double kRoundingShare = 1e-12;  // a narrower interval is a constant

const Estimate* estimate_in(const TableCell& cell) {
  const Estimate* plain = std::get_if<Estimate>(&cell);
  return plain != nullptr ? plain : std::get_if<Share>(&cell);
}

Qualifier qualifier_of(const TableCell& cell) {
  if (const auto* reading = std::get_if<Reading>(&cell)) return reading->qualifier;
  return estimate_in(cell) != nullptr ? estimate_in(cell)->qualifier : Qualifier::kNone;
}

bool holds_bounds(const Table& table, std::size_t column) {
  return std::ranges::any_of(
      table.rows, [&](const auto& row) { return !bound_name(qualifier_of(row[column])).empty(); });
}

// Ends that are many powers of ten apart share no last digit.
std::array<std::string, 3> separate_digits(const Estimate& estimate, const std::string& infinity) {
  const auto end = [&](double value) { return std::isinf(value) ? infinity : short_number(value); };
  return {qualified_number(estimate.value, estimate.qualifier, infinity), end(estimate.low),
          end(estimate.high)};
}

bool holds_text(const Table& table, std::size_t column) {
  return table.rows.empty() || std::holds_alternative<std::string>(table.rows[0][column]);
}

// The header and the rows as text, each cell through `escape`, which is told if it holds numbers.
std::vector<Names> escaped_rows(
    const Table& table, const std::function<std::string(const std::string&, bool)>& escape) {
  std::vector<Names> rows(1);
  for (const std::string& title : table.header) rows[0].push_back(escape(title, false));
  for (const auto& row : table.rows) {
    rows.emplace_back();
    for (const TableCell& cell : row) {
      rows.back().push_back(
          escape(cell_text(cell, table.infinity), !std::holds_alternative<std::string>(cell)));
    }
  }
  return rows;
}

}  // namespace

std::array<std::string, 3> matched_digits(const Estimate& estimate, const std::string& infinity) {
  const bool lopsided = estimate.low >= 0 && std::isfinite(estimate.high) &&
                        estimate.high > 100 * estimate.value && estimate.value > 0;
  if (estimate.qualifier != Qualifier::kNone || lopsided)
    return separate_digits(estimate, infinity);
  const double half_width =
      std::fmax(std::isfinite(estimate.high) ? estimate.high - estimate.value : kNaN,
                std::isfinite(estimate.low) ? estimate.value - estimate.low : kNaN);
  const bool known =
      half_width > kRoundingShare * std::abs(estimate.value) && std::isfinite(half_width);
  const double size = std::max(std::abs(estimate.value), known ? half_width : 0);
  const int leading =
      size > 0 && std::isfinite(size) ? static_cast<int>(std::floor(std::log10(size))) : 0;
  // No finer than five digits, where the integration's own error begins.
  const int last =
      known ? std::max(static_cast<int>(std::floor(std::log10(half_width / 3.5))), leading - 4)
            : leading - 3;
  const int power = leading < -4 || leading > 5 ? leading : 0;
  const auto text = [&](double value) -> std::string {
    if (!std::isfinite(value)) return std::isnan(value) ? "-" : infinity;
    const double rounded =
        std::round(value / std::pow(10, last)) * std::pow(10, last - power) + 0.0;
    return fmt::format("{:.{}f}{}", rounded, std::max(power - last, 0),
                       power != 0 ? fmt::format("e{}", power) : "");
  };
  return {text(estimate.value), text(estimate.low), text(estimate.high)};
}

std::string cell_text(const TableCell& cell, const std::string& infinity) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* count = std::get_if<std::size_t>(&cell)) return std::to_string(*count);
  if (const auto* number = std::get_if<double>(&cell))
    return qualified_number(*number, Qualifier::kNone, infinity);
  if (const auto* reading = std::get_if<Reading>(&cell))
    return qualified_number(reading->value, reading->qualifier, infinity);
  if (const auto* share = std::get_if<Share>(&cell))
    return std::isnan(share->value) ? "-" : percent_interval_text(*share);
  if (const auto* p = std::get_if<PValue>(&cell))
    return p->value < 1e-12 ? "<1e-12" : fmt::format("{:.2g}", p->value);
  const auto& estimate = std::get<Estimate>(cell);
  const auto [value, low, high] = matched_digits(estimate, infinity);
  // Beside a bound, an interval matters only if it reaches well to the bound's other side.
  const bool bound_says_all =
      (estimate.qualifier == Qualifier::kBelow && estimate.high < 2 * estimate.value) ||
      (estimate.qualifier == Qualifier::kAbove && estimate.low > estimate.value / 2);
  if (!std::isfinite(estimate.value) || bound_says_all ||
      (!std::isfinite(estimate.low) && !std::isfinite(estimate.high)) ||
      (estimate.low == 0 && estimate.high == kInfinity) ||
      estimate.high - estimate.low <= kRoundingShare * std::abs(estimate.value)) {
    return value;
  }
  // An open end is a failed run only if it is the end at which they are ranked.
  const auto end = [](double at, const std::string& text) {
    return std::isfinite(at) ? text : at < 0 ? "-inf" : "inf";
  };
  return fmt::format("{} [{}, {}]", value, end(estimate.low, low), end(estimate.high, high));
}

std::string table_text(const Table& table) {
  std::size_t left = 0;
  while (left < table.header.size() && holds_text(table, left)) ++left;
  return text_table(escaped_rows(table, [](const std::string& text, bool) { return text; }), left);
}

std::string table_csv(const Table& table) {
  Names header;
  std::vector<std::size_t> with_bounds;
  for (std::size_t i = 0; i < table.header.size(); ++i) {
    header.push_back(csv_text(table.header[i]));
    if (holds_bounds(table, i)) with_bounds.push_back(i);
    if (table.rows.empty() || estimate_in(table.rows[0][i]) == nullptr) continue;
    header.insert(header.end(),
                  {csv_text(table.header[i] + " low"), csv_text(table.header[i] + " high")});
  }
  for (const std::size_t i : with_bounds) header.push_back(csv_text(table.header[i] + " bound"));
  std::string text = join(header, ",") + "\n";
  for (const auto& row : table.rows) {
    std::string line;
    for (const TableCell& cell : row) {
      if (const Estimate* e = estimate_in(cell)) {
        line += csv_numbers({e->value, e->low, e->high});
      } else if (const auto* number = std::get_if<double>(&cell)) {
        line += csv_numbers({*number});
      } else if (const auto* reading = std::get_if<Reading>(&cell)) {
        line += csv_numbers({reading->value});
      } else if (const auto* p = std::get_if<PValue>(&cell)) {
        line += csv_numbers({p->value});
      } else {
        line += "," + csv_text(cell_text(cell));
      }
    }
    for (const std::size_t i : with_bounds) line += "," + bound_name(qualifier_of(row[i]));
    text += line.substr(1) + "\n";
  }
  return text;
}

std::string table_markdown(const Table& table) {
  std::vector<Names> rows = escaped_rows(table, [](const std::string& text, bool numbers) {
    return numbers ? text : markdown_text(text);
  });
  Names rule;
  for (std::size_t i = 0; i < table.header.size(); ++i)
    rule.emplace_back(holds_text(table, i) ? "---" : "--:");
  rows.insert(rows.begin() + 1, rule);
  std::string text;
  for (const Names& row : rows) text += "| " + join(row, " | ") + " |\n";
  return text + "\n" + markdown_text(table.caption) + "\n";
}

std::string table_html(const Table& table) {
  const std::vector<Names> rows =
      escaped_rows(table, [](const std::string& text, bool) { return html_text(text); });
  std::string text = "<div class=\"table\"><table>\n";
  for (const Names& row : rows) {
    text += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      text += fmt::format("<{0}{1}>{2}</{0}>", &row == rows.data() ? "th" : "td",
                          holds_text(table, i) ? "" : " class=\"number\"", row[i]);
    }
    text += "</tr>\n";
  }
  return text + "</table></div>\n<p class=\"caption\">" + html_text(table.caption) + "</p>\n";
}

std::string table_latex(const Table& table) {
  constexpr std::size_t kColumnCharacters = 62;  // of an IEEE column, in the footnote size
  const std::vector<Names> rows = escaped_rows(table, [](const std::string& text, bool numbers) {
    return numbers ? latex_numbers(text) : latex_text(text);
  });
  const std::string plain = table_text(table);
  const bool wide = display_width(plain.substr(0, plain.find('\n'))) > kColumnCharacters;
  std::string columns;
  for (std::size_t i = 0; i < table.header.size(); ++i) columns += holds_text(table, i) ? 'l' : 'r';
  std::string body;
  for (const Names& row : rows)
    body += join(row, " & ") + (&row == rows.data() ? " \\\\\n\\midrule\n" : " \\\\\n");
  return fmt::format(R"(% Needs booktabs and graphicx.
{5}\begin{{{0}}}
\caption{{{1}}}
\label{{tab:{2}}}
\centering\footnotesize
\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
\begin{{tabular}}{{@{{}}{3}@{{}}}}
\toprule
{4}\bottomrule
\end{{tabular}}}}
\end{{{0}}}
)",
                     wide ? "table*" : "table", latex_text(table.caption), table.name, columns,
                     body, kLatexPreamble);
}

}  // namespace seekbench
