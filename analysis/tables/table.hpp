#pragma once

#include <string>
#include <variant>
#include <vector>

#include "analysis/data/reading.hpp"
#include "analysis/statistics/intervals.hpp"
#include "framework/support/text.hpp"

namespace seekbench {

// A proportion, shown as a percentage.
struct Share : Estimate {};

struct PValue {
  double value;
};

using TableCell = std::variant<std::string, std::size_t, double, Reading, Estimate, Share, PValue>;

// Its text is plain: each format escapes it.
struct Table {
  std::string name;  // of its files
  std::string caption;
  Names header;
  std::vector<std::vector<TableCell>> rows = {};
  std::string infinity = "failed";  // what an infinite value stands for
};

// The value and the ends of its interval, rounded to the half width: two digits of it below 3.5,
// one above. A value that is only a bound says so.
std::array<std::string, 3> matched_digits(const Estimate& estimate,
                                          const std::string& infinity = "failed");

// "0.0552 [0.0545, 0.0556]".
std::string cell_text(const TableCell& cell, const std::string& infinity = "failed");

std::string table_text(const Table& table);
// In full precision. An interval's ends have columns of their own, and so has "upper" or "lower"
// where a column holds bounds.
std::string table_csv(const Table& table);
std::string table_markdown(const Table& table);
std::string table_html(const Table& table);
std::string table_latex(const Table& table);

}  // namespace seekbench
