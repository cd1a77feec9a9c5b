#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "framework/storage/result_file.hpp"

// Choosing and grouping scenarios by their values.
namespace seekbench {

using Rows = std::vector<std::size_t>;

// A named value of every scenario. Throws InputError for an unknown name.
using ColumnSource = std::function<std::vector<double>(const std::string& name)>;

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

// A group for each value where there are at most `most_levels`, else `bins` of equal count.
std::vector<Group> group_values(const std::vector<double>& values, std::size_t bins = 5,
                                std::size_t most_levels = 24);

// By every combination of the named values; with no names, one group of all `count` rows.
Grouping group_by(const Names& names, const ColumnSource& column, std::size_t count);

// The rows that meet every filter, each like "kappa1>2" with one of < <= = != >= >.
Rows filter_rows(const Names& filters, const ColumnSource& column, std::size_t count);

std::vector<double> pick(const std::vector<double>& values, const Rows& rows);

ColumnSource columns_of(const ResultFile& file);

}  // namespace seekbench
