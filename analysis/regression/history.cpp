#include "analysis/regression/history.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <set>
#include <sstream>
#include <utility>

#include "analysis/tables/escape.hpp"
#include "framework/support/input_error.hpp"
#include "framework/theory/signal_range.hpp"

namespace seekbench {
namespace {

// In order of first appearance.
Names distinct(const std::vector<TrackedFigure>& history, std::string TrackedFigure::*key) {
  Names names;
  std::set<std::string> seen;
  for (const TrackedFigure& figure : history) {
    if (seen.insert(figure.*key).second) names.push_back(figure.*key);
  }
  return names;
}

// The series by commit, NaN where it has no value.
std::vector<Estimate> series_of(const std::vector<TrackedFigure>& history,
                                const std::string& series, const Names& commits) {
  std::vector<Estimate> values(commits.size());
  for (const TrackedFigure& figure : history) {
    if (figure.series == series)
      values[std::ranges::find(commits, figure.commit) - commits.begin()] = figure.estimate;
  }
  return values;
}

// Each step as the places of the values before and after it.
std::vector<std::pair<std::size_t, std::size_t>> steps_in(const std::vector<Estimate>& values,
                                                          double threshold) {
  std::vector<std::pair<std::size_t, std::size_t>> steps;
  for (std::size_t i = 1, last = 0; i < values.size(); ++i) {
    if (std::isnan(values[i].value)) continue;
    if (is_step(values[last], values[i], threshold)) steps.emplace_back(last, i);
    last = i;
  }
  return steps;
}

std::string commit_tics(const Names& commits) {
  constexpr std::size_t kMostTics = 10;
  const std::size_t spacing = (commits.size() + kMostTics - 1) / kMostTics;
  Names tics;
  for (std::size_t i = (commits.size() - 1) % spacing; i < commits.size(); i += spacing)
    tics.push_back(fmt::format("{} {}", tic_label(excerpt(commits[i], 12)), i));
  return fmt::format("set xtics ({}) rotate by 40 right noenhanced\n", join(tics));
}

}  // namespace

std::vector<TrackedFigure> parse_history(const std::string& text) {
  std::vector<TrackedFigure> history;
  std::istringstream lines(text);
  std::size_t number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    if (trimmed(line).empty()) continue;
    try {
      const Field row = Field::parse(line);
      const auto value = [&](const char* key) {
        return row.at(key).is_number() ? row.at(key).number() : kNaN;
      };
      history.push_back({row.at("commit").text(),
                         row.at("series").text(),
                         {value("value"), value("low"), value("high")}});
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {} is no line of a history ({})", number, error.what()));
    }
  }
  return history;
}

std::string history_line(const TrackedFigure& figure) {
  const auto number = [](double value) {
    return std::isfinite(value) ? fmt::format("{}", value) : "null";
  };
  return fmt::format(
      "{{\"commit\": {}, \"series\": {}, \"value\": {}, \"low\": {}, \"high\": {}}}\n",
      json_quoted(figure.commit), json_quoted(figure.series), number(figure.estimate.value),
      number(figure.estimate.low), number(figure.estimate.high));
}

bool is_step(const Estimate& before, const Estimate& after, double threshold) {
  return std::abs(after.value - before.value) > threshold * std::abs(before.value) &&
         (after.low > before.high || after.high < before.low);
}

Table history_steps(const std::vector<TrackedFigure>& history, double threshold) {
  const Names commits = distinct(history, &TrackedFigure::commit);
  const Names all = distinct(history, &TrackedFigure::series);
  Table table{"steps", "", {"series", "commit", "before", "after"}};
  for (const std::string& series : all) {
    const std::vector<Estimate> values = series_of(history, series, commits);
    for (const auto& [from, to] : steps_in(values, threshold))
      table.rows.push_back({series, commits[to], values[from], values[to]});
  }
  table.caption = fmt::format(
      "{} in {} series over {}. A step is a change of over {:g}% between 95% intervals that do not "
      "meet.",
      counted(table.rows.size(), "step"), all.size(), counted(commits.size(), "commit"),
      100 * threshold);
  return table;
}

Figure history_chart(const std::vector<TrackedFigure>& history, double threshold) {
  constexpr double kPanel = 1.0;  // inches
  constexpr double kFoot = 0.6;
  const Names commits = distinct(history, &TrackedFigure::commit);
  const Names all = distinct(history, &TrackedFigure::series);
  Figure figure{"history", ""};
  figure.height = kPanel * static_cast<double>(all.size()) + kFoot;
  figure.commands = fmt::format(
      "set multiplot\nset lmargin at screen 0.17\nset rmargin at screen 0.97\nset xrange "
      "[-0.5:{}.5]\nset xtics 1\nset format x ''\nset format y '%g'\n",
      commits.size() - 1);
  for (std::size_t panel = 0; panel < all.size(); ++panel) {
    const std::vector<Estimate> values = series_of(history, all[panel], commits);
    std::array<std::vector<double>, 4> columns;
    Extent range;
    for (const Estimate& e : values) {
      const std::array<double, 4> row{e.value, std::isnan(e.low) ? e.value : e.low,
                                      std::isnan(e.high) ? e.value : e.high, kNaN};
      for (std::size_t k = 0; k < row.size(); ++k) {
        columns[k].push_back(row[k]);
        if (std::isfinite(row[k])) range.include(row[k]);
      }
    }
    for (const auto& step : steps_in(values, threshold))
      columns[3][step.second] = values[step.second].value;
    if (range.low > range.high) range = {0, 1};
    const double margin =
        std::max({0.2 * (range.high - range.low), 0.05 * std::abs(range.high), 1e-100});
    const double span = range.high - range.low + 2 * margin;
    const double decade = std::pow(10, std::floor(std::log10(span / 2)));
    const double tic = decade * (span / 2 >= 5 * decade ? 5 : span / 2 >= 2 * decade ? 2 : 1);
    const std::size_t first = figure.add(all[panel], columns[0]);
    for (std::size_t k = 1; k < columns.size(); ++k) figure.add("", columns[k]);
    const double top = 1 - kPanel * static_cast<double>(panel) / figure.height;
    figure.commands += fmt::format(
        "set tmargin at screen {}\nset bmargin at screen {}\nset label 1 {} at graph 0, 1.13 "
        "noenhanced\nset yrange [{}:{}]\nset ytics {}\n{}",
        top - 0.24 / figure.height, top - (kPanel - 0.04) / figure.height,
        gnuplot_string(excerpt(all[panel], 56)), range.low - margin, range.high + margin, tic,
        panel + 1 == all.size() ? commit_tics(commits) : "");
    figure.plot(
        {"NaN",
         fmt::format("data skip 1 using 0:{}:{}:{} with yerrorlines {}", first, first + 1,
                     first + 2, line_style(0, true)),
         fmt::format("data skip 1 using 0:{0} with points pointtype 6 pointsize 1.8*marks "
                     "linewidth 2 linecolor '{1}'",
                     first + 3, shade_of(3, 0)),
         fmt::format(
             "data skip 1 using 0:{0}:('step') with labels right offset -1.2,0 textcolor '{1}'",
             first + 3, shade_of(3, 0))});
  }
  figure.commands += "unset multiplot\n";
  return figure;
}

}  // namespace seekbench
