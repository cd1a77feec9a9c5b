#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "framework/storage/result_file.hpp"

// Choosing and grouping scenarios by their values.
namespace seekbench {

using Rows = std::vector<std::size_t>;

// A named value of every scenario.
struct Column {
  Column(std::vector<double> numbers, Names names = {})  // implicit: most columns are just numbers
      : values(std::move(numbers)), choices(std::move(names)) {}

  std::vector<double> values;
  Names choices;  // what 1, 2 and so on stand for; empty for a quantity
};

// Throws InputError for an unknown name.
using ColumnSource = std::function<Column(const std::string& name)>;

struct Group {
  std::string label;
  double low;
  double high;
  Rows rows;
};

struct Grouping {
  std::string name;
  std::vector<Group> groups;
};

// A group for each choice, or for each value where there are at most `most_levels`; else `bins` of
// equal count.
std::vector<Group> group_values(const Column& column, std::size_t bins = 5,
                                std::size_t most_levels = 24);

// By every combination of the named values; with no names, one group of all `count` rows.
Grouping group_by(const Names& names, const ColumnSource& column, std::size_t count);

// The rows that meet every filter, each like "kappa1>2" with one of < <= = != >= >, or like
// "optimum_type=steps" for a choice.
Rows filter_rows(const Names& filters, const ColumnSource& column, std::size_t count);

template <class Value>
std::vector<Value> pick(const std::vector<Value>& values, const Rows& rows) {
  std::vector<Value> picked;
  picked.reserve(rows.size());
  for (const std::size_t row : rows) picked.push_back(values[row]);
  return picked;
}

ColumnSource columns_of(const ResultFile& file);
// Also a run's metrics, as CONTROLLER.METRIC; the first part may be left out if there is only one.
ColumnSource columns_and_metrics_of(const ResultFile& file);

}  // namespace seekbench
