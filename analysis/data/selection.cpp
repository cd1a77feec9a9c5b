#include "analysis/data/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <string_view>

#include "framework/support/input_error.hpp"

namespace seekbench {
namespace {

Rows every_row(std::size_t count) {
  Rows rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

// With the fewest digits that tell the groups apart.
void label_groups(std::vector<Group>& groups) {
  for (int digits = 3; digits <= 17; ++digits) {
    std::set<std::string> labels;
    for (Group& group : groups) {
      group.label = fmt::format("{:.{}g}", group.low,
                                std::abs(group.low) >= 100 ? std::max(digits, 6) : digits);
      if (group.high != group.low) group.label += fmt::format(" to {:.{}g}", group.high, digits);
      labels.insert(group.label);
    }
    if (labels.size() == groups.size()) return;
  }
}

void name_choices(std::vector<Group>& groups, const Names& choices) {
  for (std::size_t i = 0; i < choices.size(); ++i) {
    const auto group = std::ranges::find(groups, static_cast<double>(i + 1), &Group::low);
    if (group != groups.end()) group->label = choices[i];
  }
}

// The number on the right of a filter, or that of the choice named there.
double filter_operand(const std::string& text, const Names& choices, const std::string& filter) {
  const std::string place = "the filter '" + excerpt(filter) + "'";
  const std::string_view word = trimmed(text);
  if (choices.empty() || word.find_first_of("0123456789+-.") == 0) return parse_number(text, place);
  const auto choice = std::ranges::find(choices, word);
  if (choice == choices.end())
    throw InputError(fmt::format("{} names no choice{}", place, suggestion(word, choices)));
  return static_cast<double>(choice - choices.begin() + 1);
}

}  // namespace

std::vector<Group> group_values(const Column& column, std::size_t bins, std::size_t most_levels) {
  const std::vector<double>& values = column.values;
  Rows order = every_row(values.size());
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return values[row]; });
  const auto is_new = [&](std::size_t i) {
    return i == 0 || values[order[i]] != values[order[i - 1]];
  };
  const auto levels =
      static_cast<std::size_t>(std::ranges::count_if(every_row(values.size()), is_new));
  const bool by_level = !column.choices.empty() || levels <= bins ||
                        (levels <= most_levels && 2 * levels <= values.size());
  std::vector<Group> groups;
  for (std::size_t i = 0; i < order.size(); ++i) {
    const double value = values[order[i]];
    if (is_new(i) && (by_level || i * bins >= groups.size() * order.size()))
      groups.push_back({"", value, value, {}});
    groups.back().high = value;
    groups.back().rows.push_back(order[i]);
  }
  for (Group& group : groups) std::ranges::sort(group.rows);
  label_groups(groups);
  name_choices(groups, column.choices);
  return groups;
}

Grouping group_by(const Names& names, const ColumnSource& column, std::size_t count) {
  std::vector<Group> groups{{"", 0, 0, every_row(count)}};
  for (const std::string& name : names) {
    std::vector<Group> finer;
    const std::vector<Group> levels =
        group_values(column(name), 5, count <= 64 && names.size() == 1 ? 64 : 24);
    for (const Group& outer : groups) {
      for (const Group& inner : levels) {
        Group both{outer.label + (outer.label.empty() ? "" : ", ") + inner.label,
                   inner.low,
                   inner.high,
                   {}};
        std::ranges::set_intersection(outer.rows, inner.rows, std::back_inserter(both.rows));
        if (!both.rows.empty()) finer.push_back(std::move(both));
      }
    }
    groups = std::move(finer);
  }
  return {join(names), groups};
}

Rows filter_rows(const Names& filters, const ColumnSource& column, std::size_t count) {
  Rows rows = every_row(count);
  for (const std::string& filter : filters) {
    const std::size_t end = filter.find_last_of("<=>") + 1;
    const std::size_t name_end = end == 0 ? 0 : filter.find_last_not_of("<=>! ", end - 1) + 1;
    const std::string relation(trimmed(filter.substr(name_end, end - name_end)));
    if (name_end == 0 ||
        std::ranges::count(Names{"<", "<=", "=", "==", "!=", ">=", ">"}, relation) == 0) {
      throw InputError(fmt::format(
          "the filter '{}' must be like kappa1>2, with one of < <= = != >= >", excerpt(filter)));
    }
    const Column named = column(filter.substr(0, name_end));
    const std::vector<double>& values = named.values;
    const double bound = filter_operand(filter.substr(end), named.choices, filter);
    std::erase_if(rows, [&](std::size_t row) {
      if (std::isnan(values[row])) return true;
      const bool equal =
          values[row] == bound || std::abs(values[row] - bound) <= 1e-12 * std::abs(bound);
      if (relation == "!=") return equal;
      return relation.find(equal ? '=' : values[row] < bound ? '<' : '>') == std::string::npos;
    });
  }
  if (rows.empty()) throw InputError("no scenario meets the filters: " + excerpt(join(filters)));
  return rows;
}

ColumnSource columns_and_metrics_of(const ResultFile& file) {
  return [&file](const std::string& name) -> Column {
    const Experiment& experiment = file.experiment();
    const std::size_t dot = name.rfind('.');
    const std::string last = name.substr(dot + 1);
    const auto metric = std::ranges::find(experiment.metrics, last, &Metric::name);
    if (metric == experiment.metrics.end() || metric->axis != Axis::kNone ||
        std::ranges::count(experiment.space->slots(), name, &Slot::name) > 0)
      return columns_of(file)(name);
    if (dot != std::string::npos)
      return file.run_column(experiment.controller_named(name.substr(0, dot)), last);
    if (experiment.controllers.size() == 1) return file.run_column(0, last);
    throw InputError(fmt::format("each controller has its own '{0}': name one, as in '{1}.{0}'",
                                 last, printable(experiment.controllers[0].name)));
  };
}

ColumnSource columns_of(const ResultFile& file) {
  return [&file](const std::string& name) {
    const ScenarioSpace& space = *file.experiment().space;
    const std::size_t slot = space.slot_named(name);
    return Column(file.slot_column(slot), space.slots()[slot].choices);
  };
}

}  // namespace seekbench
